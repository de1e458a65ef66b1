//! `sag read`
