//! Random small metagrammars over the letters `a` and `b`.

use fastrand::Rng;

pub(super) struct Generator {
    pub(super) rng: Rng,
    /// The range of every index.
    range: &'static str,
    indexed: bool,
    /// Whether `C` and `L` take a second index.
    paired: bool,
    global: bool,
    labels: Vec<(String, bool)>,
    /// The variables that ranges may use, and then those that only expressions may.
    constants: Vec<&'static str>,
    existentials: Vec<&'static str>,
}

impl Generator {
    pub(super) fn new(seed: u64, nat: bool) -> Generator {
        let mut rng = Rng::with_seed(seed);
        let (indexed, global) = (nat || rng.bool(), rng.u8(..3) == 0);
        let range = if nat { "nat" } else { ["[0,1]", "[0,2]", "[-1,0]"][rng.usize(..3)] };
        Generator {
            rng,
            range,
            indexed,
            paired: false,
            global,
            labels: Vec::new(),
            constants: Vec::new(),
            existentials: Vec::new(),
        }
    }

    pub(super) fn metagrammar(&mut self) -> String {
        let mut text = String::new();
        if self.global {
            text += &format!("exists n : {}.\n", self.range);
            self.existentials.push("n");
        }
        self.labels = vec![("P".to_owned(), false), ("Q".to_owned(), false)];
        let mut rules = vec![self.rule("S", false, Some("P")), self.rule("A", false, Some("Q"))];
        if self.indexed {
            self.labels.push(("L".to_owned(), true));
            rules.push(self.rule("C", true, Some(if self.paired { "L{h}{i}" } else { "L{i}" })));
            if self.rng.u8(..4) == 0 {
                let second = if self.paired { "{0}" } else { "" };
                rules.push(format!("C{{{}}}{second} -> ? {}.\n", self.rng.u8(..4), self.sequence(1)));
            }
        }
        if self.rng.u8(..3) == 0 {
            rules.push(self.rule("A", false, None));
        }
        self.rng.shuffle(&mut rules);
        text.extend(rules);
        (0..self.rng.usize(..5)).for_each(|_| text += &self.statement());
        text
    }

    /// The same with a few more preferences, at the priorities from -2 to 3 and over outliers.
    pub(super) fn metagrammar_with_priorities(&mut self) -> String {
        let mut text = self.metagrammar();
        for _ in 0..self.rng.usize(1..4) {
            let value = if self.rng.bool() { self.condition(1) } else { self.integer(0) };
            let priority = match self.rng.i8(-3..=4) {
                -3 => "priority -1".to_owned(),
                4 => "over outliers".to_owned(),
                priority => format!("priority {priority}"),
            };
            text += &format!("prefer {} ({value}) {priority}.\n", self.pick(&[-3, -1, 1, 2]));
        }
        text
    }

    /// A root and the two files that it imports, `/Base.sag` and `/Middle.sag`, which imports the base too. The
    /// base has a rule and a label with two indices.
    pub(super) fn metagrammar_with_imports(&mut self) -> [String; 3] {
        (self.indexed, self.paired, self.range) = (true, true, self.pick(&["[0,1]", "[-1,0]"]));
        let base = self.metagrammar();
        let middle = format!("import \"/Base.sag\".\n{}", self.statement());
        let mut imports = ["\"/Base.sag\"", "\"/Middle.sag\""];
        self.rng.shuffle(&mut imports);
        let mut root = format!("import {}.\n", imports.join(", "));
        if self.rng.bool() {
            self.labels.push(("R".to_owned(), false));
            root += &self.rule("S", false, Some("R"));
        }
        [root + &self.statement(), base, middle]
    }

    pub(super) fn text(&mut self, longest: usize) -> String {
        (0..self.rng.usize(..=longest)).map(|_| self.pick(&["a", "a", "b"])).collect()
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn rule(&mut self, name: &str, indexed: bool, label: Option<&str>) -> String {
        let outer = (self.constants.len(), self.existentials.len());
        let second = if self.paired { self.pick(&["{h : [0,i]}", "{h : [i,0]}", "{h : [0,1]}"]) } else { "" };
        let mut text =
            if indexed { format!("{name}{{i : {}}}{second} ->", self.range) } else { format!("{name} ->") };
        self.constants.extend(indexed.then_some("i"));
        self.constants.extend((indexed && self.paired).then_some("h"));
        if self.rng.u8(..8) == 0 {
            text += " exists x : [0,1].";
            self.existentials.push("x");
        }
        let count = self.rng.usize(1..=if indexed { 2 } else { 3 });
        let labelled = self.rng.usize(..count);
        for number in 0..count {
            let label = label.filter(|_| number == labelled || self.rng.u8(..6) == 0);
            text += &self.production(label, indexed);
        }
        self.constants.truncate(outer.0);
        self.existentials.truncate(outer.1);
        text + ".\n"
    }

    fn production(&mut self, label: Option<&str>, indexed: bool) -> String {
        let marker = self.pick(&["?", "?", "|"]);
        let ends = (self.indexed && !indexed && self.rng.u8(..6) == 0).then(|| (self.index(), self.index()));
        self.constants.extend(ends.is_some().then_some("k"));
        let guard =
            if self.rng.u8(..4) == 0 { format!("if ({}) then ", self.condition(1)) } else { String::new() };
        let label = label.map(|label| format!(" as {label}")).unwrap_or_default();
        let body = format!("{marker} {guard}{}{label}", self.sequence(1));
        let Some((from, to)) = ends else { return format!(" {body}") };
        self.constants.pop();
        format!(" [{body} for k = {from} to {to}]")
    }

    fn sequence(&mut self, depth: u8) -> String {
        (0..self.pick(&[1, 1, 2, 2, 3])).map(|_| self.term(depth)).collect::<Vec<_>>().join(" ")
    }

    fn term(&mut self, depth: u8) -> String {
        let atom = match self.rng.u8(..10) {
            0..4 => {
                self.pick(&[r#""a""#, r#""b""#, r#""a""#, r#""""#, r#""ab""#, "[^]", r#"[^ "a"]"#]).to_owned()
            }
            4 if depth > 0 => format!("({} | {})", self.sequence(depth - 1), self.sequence(depth - 1)),
            _ => self.nonterminal(),
        };
        atom + self.pick(&["", "", "", "", "*", "+"])
    }

    fn nonterminal(&mut self) -> String {
        match self.rng.u8(..if self.indexed { 5 } else { 3 }) {
            0 => "S".to_owned(),
            1 | 2 => "A".to_owned(),
            _ => format!("C{}", self.indices()),
        }
    }

    fn indices(&mut self) -> String {
        (0..=u8::from(self.paired)).map(|_| format!("{{{}}}", self.index())).collect()
    }

    fn index(&mut self) -> String {
        let variables = [&self.constants[..], &self.existentials].concat();
        if variables.is_empty() || self.rng.u8(..4) == 0 {
            return self.rng.u8(..3).to_string();
        }
        self.pick(&variables).to_owned() + self.pick(&["", "", "", "-1", "+1"])
    }

    fn statement(&mut self) -> String {
        let forall = self.indexed && self.rng.bool();
        self.constants.extend(forall.then_some("j"));
        let weight = self.rng.i8(-3..=3);
        let body = match self.rng.u8(..7) {
            0 | 1 => format!("constraint({})", self.condition(2)),
            2 | 3 => format!("prefer {weight} ({})", self.condition(2)),
            4 | 5 => format!("prefer {weight} ({})", self.integer(1)),
            _ => format!("emit \"is \" + str({}) if {}", self.integer(1), self.condition(1)),
        };
        self.constants.clear();
        if forall { format!("forall (j : {}) : {body}.\n", self.range) } else { body + ".\n" }
    }

    fn quantified(&mut self, word: &str, depth: u8) -> String {
        let name = ["q", "r", "s"][usize::from(depth)];
        self.constants.push(name);
        let body = self.condition(depth - 1);
        self.constants.pop();
        format!("({word} ({name} : {}) : {body})", self.range)
    }

    fn condition(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 5 } else { 10 }) {
            0..3 => {
                let (name, indexed) = self.labels[self.rng.usize(..self.labels.len())].clone();
                let sign = self.pick(&["", "", "!"]);
                if indexed { format!("{sign}{name}{}", self.indices()) } else { format!("{sign}{name}") }
            }
            3..6 => {
                let comparison = self.pick(&["=", "<>", "<", "<=", ">", ">="]);
                format!("({} {comparison} {})", self.integer(depth), self.integer(0))
            }
            6 if self.indexed => {
                let word = self.pick(&["all", "any"]);
                self.quantified(word, depth)
            }
            _ => {
                let operator = self.pick(&["&&", "||", "||", "=>", "xor", "<=>"]);
                format!("({} {operator} {})", self.condition(depth - 1), self.condition(depth - 1))
            }
        }
    }

    fn integer(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 4 } else { 7 }) {
            0 | 1 => self.index(),
            2 | 3 => format!("|productions({})|", self.nonterminal()),
            4 if self.indexed => self.quantified("count", depth),
            5 => format!("({} * {})", self.rng.i8(-2..=3), self.integer(depth - 1)),
            _ => format!(
                "({} {} {})",
                self.integer(depth - 1),
                self.pick(&["+", "-"]),
                self.integer(depth - 1)
            ),
        }
    }
}
