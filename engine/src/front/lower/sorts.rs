//! Which type an integer is a member of, so that people see its name, and a mix-up gets a warning.

use sag_syntax::TextRange;
use sag_syntax::ast::{self, AstNode};

use super::Lowering;
use crate::Code;
use crate::front::Symbol;
use crate::front::navigation::declaring_node;
use crate::front::report::MAX_DIAGNOSTICS;
use crate::front::symbols::Space;
use crate::model::{Sort, VariableId};

/// A member of some type as an index. Its place may be declared further down.
pub(super) struct SortedIndex {
    symbol: Symbol,
    place: usize,
    sort: Sort,
    range: TextRange,
}

impl Lowering<'_> {
    /// The sort of an expression that was just lowered.
    pub(super) fn sort_of(&self, expression: &ast::Expr) -> Sort {
        match expression {
            ast::Expr::Literal(literal) if literal.character().is_some() => Sort::Character,
            ast::Expr::Paren(paren) => paren.inner().map_or(Sort::Number, |inner| self.sort_of(&inner)),
            ast::Expr::Reference(reference) => {
                // Its name is mentioned after all its indices.
                let last = self
                    .mentions
                    .last()
                    .filter(|it| Some(it.range) == reference.name().map(|it| it.text_range()));
                last.map_or(Sort::Number, |mention| mention.symbol.name(self.program).sort)
            }
            _ => Sort::Number,
        }
    }

    /// Gives a rule's own existential its sort, for a use at `range` that may be lowered before the rule.
    pub(super) fn foresee_sort(&mut self, variable: VariableId, range: TextRange) -> Option<()> {
        let (file, name) = self.tables.sites[self.program.variables[variable.index()].site.index()];
        let exists = declaring_node(&self.source.parse().syntax(), name).filter(|_| file == self.file)?;
        let symbol = match ast::Exists::cast(exists)?.binder()?.range()? {
            ast::Range::TypeName(name) => self.peek(Space::Type, &name.reference()?)?,
            ast::Range::Interval(interval) => {
                let member =
                    |end: ast::Expr| self.peek(Space::Member, &ast::Reference::cast(end.syntax().clone())?);
                interval.ends().find_map(member)?
            }
            _ => return None,
        };
        if self.is_ready(symbol, range) {
            self.program.variables[variable.index()].sort = symbol.name(self.program).sort;
        }
        Some(())
    }

    /// Notes the sorts of the indices of a name, which a declaration also gives to it.
    pub(super) fn note_index_sorts(&mut self, symbol: Symbol, sorts: &[(Sort, TextRange)], declares: bool) {
        for (place, &(sort, range)) in sorts.iter().enumerate().filter(|(_, it)| it.0 != Sort::Number) {
            let declared = &mut symbol.name_mut(self.program).index_sorts;
            if declares && declared.get(place).is_none_or(|&it| it == Sort::Number) {
                declared.resize(declared.len().max(place + 1), Sort::Number);
                declared[place] = sort;
            }
            self.sorted_indices.push(SortedIndex { symbol, place, sort, range });
        }
    }

    pub(super) fn check_index_sorts(&mut self) {
        self.broken = false;
        for SortedIndex { symbol, place, sort, range } in std::mem::take(&mut self.sorted_indices) {
            if let Some(&wanted) = symbol.name(self.program).index_sorts.get(place) {
                self.check_sort(wanted, sort, range);
            }
        }
    }

    pub(super) fn check_sort(&mut self, wanted: Sort, found: Sort, range: TextRange) {
        if let (Sort::Member(one), Sort::Member(other)) = (wanted, found)
            && one != other
            && self.checked.diagnostics.len() <= MAX_DIAGNOSTICS
        {
            let [wanted, found] = [wanted, found].map(|sort| self.type_name(sort));
            let message = format!("this is a member of `{found}`, but one of `{wanted}` belongs here");
            self.report(self.diagnostic(Code::WrongMember, range, message));
        }
    }

    fn type_name(&self, sort: Sort) -> String {
        let mut types = self.program.variables.iter().zip(&self.tables.symbols.variables);
        let found = types.find(|(name, it)| name.sort == sort && it.kind == crate::VariableKind::Type);
        found.map(|(name, _)| name.text.clone()).unwrap_or_default()
    }
}
