//! The parser's many kinds of number, each a type of its own.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) struct $name(u32);

        impl $name {
            pub(super) const fn new(index: usize) -> $name {
                $name(index as u32)
            }

            pub(super) const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// The position of an instruction in the network.
    Point
}

id! {
    /// A rule of the network. Rules are numbered in the order in which the root reaches them.
    RuleId
}

id! {
    /// A frame: a set of callers. Its number is higher than those of the frames that it returns to.
    FrameId
}

impl RuleId {
    /// The rule that derives the whole text. Nothing calls it.
    pub(super) const ROOT: RuleId = RuleId(0);
}

impl FrameId {
    /// The frame of the root rule: returning from it accepts.
    pub(super) const BOTTOM: FrameId = FrameId(0);

    /// As a caller's frame: the frame that lists the caller. Left recursion is written this way.
    pub(super) const SAME: FrameId = FrameId(u32::MAX);
}

/// Rules that can call each other before reading a character. A caller's group is higher than its callee's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Group(pub(super) u32);
