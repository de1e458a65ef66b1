//! `sag read`

mod command;
mod grammars;
mod large;
mod layouts;
mod outputs;
mod values;
mod values_random;
