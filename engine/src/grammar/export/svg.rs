//! Draws a railroad diagram for each rule.

use railroad::{
    Choice, Comment, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd, SimpleStart,
    Stack, Terminal, VerticalGrid,
};

use super::{Flavour, Rules, regex};
use crate::grammar::expr::{Expr, Shape};
use crate::grammar::quoted;

/// In pixels; a longer sequence continues on the next line.
const LINE_WIDTH: i64 = 760;

type Drawing = Box<dyn Node>;

pub(super) fn write(rules: &Rules) -> String {
    let mut rows: Vec<Drawing> = Vec::new();
    for rule in rules.in_use() {
        let track: Vec<Drawing> =
            vec![Box::new(SimpleStart), draw(&rules.bodies[rule], rules), Box::new(SimpleEnd)];
        rows.push(Box::new(Comment::new(rules.names[rule].clone())));
        rows.push(Box::new(Sequence::new(track)));
    }
    let mut diagram = Diagram::new(VerticalGrid::new(rows));
    diagram.add_css(include_str!("svg.css"));
    // Without a width it would stretch to fill its window. The height follows from the view box.
    let width = diagram.width().to_string();
    diagram.attr("width".to_owned()).or_insert(width);
    // The library breaks the line after each opening tag, which would show as a space before each label.
    format!("{}\n", diagram.to_string().replace("\">\n", "\">").trim_end())
}

/// Labels escape the characters that XML forbids or that cannot be seen; the library escapes markup.
fn draw(expr: &Expr, rules: &Rules) -> Drawing {
    match expr.shape() {
        Shape::Never | Shape::Empty => Box::new(Empty),
        Shape::Text(text) => Box::new(Terminal::new(quoted(text))),
        Shape::Class(ranges) if ranges[..] == [('\0', char::MAX)] => {
            Box::new(Terminal::new("any character".into()))
        }
        Shape::AnyCase(text) => Box::new(Terminal::new(format!("i{}", quoted(text)))),
        Shape::Class(_) => Box::new(Terminal::new(regex::terminal(expr, Flavour::Python))),
        Shape::Rule(rule) => Box::new(NonTerminal::new(rules.names[*rule].clone())),
        Shape::Sequence(parts) => wrap(parts.iter().map(|part| draw(part, rules))),
        Shape::Choice(options) => {
            Box::new(Choice::from_iter(options.iter().map(|option| draw(option, rules))))
        }
        Shape::Optional(inner) => Box::new(Optional::new(draw(inner, rules))),
        Shape::Star(inner) => Box::new(Optional::new(Repeat::new(draw(inner, rules), Empty))),
        Shape::Plus(inner) => Box::new(Repeat::new(draw(inner, rules), Empty)),
        Shape::Repeat(inner, count) => {
            let times = match (count.fewest, count.most) {
                (fewest, None) => format!("{fewest} times or more"),
                (0, Some(most)) => format!("up to {most} times"),
                (fewest, Some(most)) if fewest == most => format!("{most} times"),
                (fewest, Some(most)) => format!("{fewest} to {most} times"),
            };
            let repeat = Repeat::new(draw(inner, rules), Comment::new(times));
            if count.fewest == 0 { Box::new(Optional::new(repeat)) } else { Box::new(repeat) }
        }
    }
}

fn wrap(parts: impl Iterator<Item = Drawing>) -> Drawing {
    let mut lines = Vec::new();
    let mut line = Vec::new();
    let mut width = 0;
    for part in parts {
        let own_width = part.width() + 10;
        if width > 0 && width + own_width > LINE_WIDTH {
            lines.push(Sequence::new(std::mem::take(&mut line)));
            width = 0;
        }
        width += own_width;
        line.push(part);
    }
    if lines.is_empty() {
        return Box::new(Sequence::new(line));
    }
    lines.push(Sequence::new(line));
    Box::new(Stack::new(lines))
}
