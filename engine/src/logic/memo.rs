//! Remembers recent results of an operation on two literals, as the *computed table* of a BDD package does.

use super::Lit;

/// Small enough to stay in the processor's cache.
const SLOT_BITS: u32 = 14;

/// A new result replaces whichever had its slot. Two constants are never asked about.
#[derive(Debug, Clone, Default)]
pub(crate) struct Memo(Vec<([Lit; 2], Lit)>);

impl Memo {
    pub(crate) fn get(&self, operands: [Lit; 2]) -> Option<Lit> {
        self.0.get(slot(operands)).filter(|(known, _)| *known == operands).map(|&(_, result)| result)
    }

    pub(crate) fn set(&mut self, operands: [Lit; 2], result: Lit) {
        self.0.resize(1 << SLOT_BITS, ([Lit::TRUE; 2], Lit::TRUE));
        self.0[slot(operands)] = (operands, result);
    }
}

fn slot([left, right]: [Lit; 2]) -> usize {
    let key = (left.code() as u64) << 32 | right.code() as u64;
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
}
