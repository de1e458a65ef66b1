//! Copies part of one formula into another, simplifying on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Formula, Inequality, Lit, Node};
use crate::{Budget, Stop};

/// What the nodes of one formula became in another.
#[derive(Debug, Default)]
pub(crate) struct Mapping(FxHashMap<usize, Lit>);

impl Mapping {
    pub(crate) fn set(&mut self, node: usize, image: Lit) {
        self.0.insert(node, image);
    }

    /// The image of a literal whose node was copied.
    pub(crate) fn get(&self, lit: Lit) -> Lit {
        if lit.is_constant() { lit } else { self.0[&lit.node()].when(lit.is_positive()) }
    }
}

impl Formula {
    /// The nodes that `roots` depend on, ascending, without the constant.
    pub(crate) fn cone(
        &self,
        roots: impl IntoIterator<Item = Lit>,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let mut seen = FxHashSet::from_iter([0]);
        let mut cone: Vec<usize> =
            roots.into_iter().map(Lit::node).filter(|&node| seen.insert(node)).collect();
        let mut visited = 0;
        while let Some(&node) = cone.get(visited) {
            cone.extend(self.node(node).children().map(Lit::node).filter(|&child| seen.insert(child)));
            visited += 1;
            budget.check_at(visited)?;
        }
        cone.sort_unstable();
        Ok(cone)
    }

    /// Builds `node` here, over the images of its children.
    pub(crate) fn rebuild(&mut self, node: &Node, image: impl Fn(Lit) -> Lit) -> Lit {
        match node {
            Node::True => Lit::TRUE,
            Node::Variable(number) => self.variable(*number),
            Node::And(children) => self.and(children.iter().map(|&child| image(child))),
            Node::AtMost(sum) => self.at_most(Inequality {
                bits: sum.bits.iter().map(|&(bit, weight)| (image(bit), weight)).collect(),
                naturals: sum.naturals.clone(),
                bound: sum.bound,
            }),
        }
    }

    /// What the first `count` nodes become when each variable of `replacements` stands for something else.
    pub(crate) fn substitute(
        &mut self,
        count: usize,
        replacements: &[(Lit, Lit)],
    ) -> impl Fn(Lit) -> Lit + use<> {
        let mut images: Vec<Lit> = (0..count).map(Lit::of_node).collect();
        for (variable, image) in replacements.iter().filter(|(variable, _)| variable.node() < count) {
            images[variable.node()] = image.when(variable.is_positive());
        }
        let image = |images: &[Lit], lit: Lit| images[lit.node()].when(lit.is_positive());
        for index in 0..count {
            if self.node(index).children().any(|child| image(&images, child) != child) {
                images[index] = self.rebuild(&self.node(index).clone(), |child| image(&images, child));
            }
        }
        move |lit| image(&images, lit)
    }

    /// Copies the nodes of `cone`, which must be ascending and hold their children, renumbering variables.
    pub(crate) fn import(
        &mut self,
        from: &Formula,
        cone: &[usize],
        renumber: impl Fn(u32) -> u32,
        budget: &Budget,
    ) -> Result<Mapping, Stop> {
        self.import_with(from, cone, |formula, number| formula.variable(renumber(number)), budget)
    }

    /// The same, where each variable may become anything.
    pub(crate) fn import_with(
        &mut self,
        from: &Formula,
        cone: &[usize],
        variable: impl Fn(&mut Formula, u32) -> Lit,
        budget: &Budget,
    ) -> Result<Mapping, Stop> {
        let mut mapping = Mapping::default();
        mapping.0.reserve(cone.len());
        for (step, &index) in cone.iter().enumerate() {
            budget.check_at(step)?;
            let image = match from.node(index) {
                Node::Variable(number) => variable(self, *number),
                node => self.rebuild(node, |child| mapping.get(child)),
            };
            mapping.set(index, image);
        }
        Ok(mapping)
    }
}
