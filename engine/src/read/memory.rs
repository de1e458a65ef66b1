//! What one reading of a file can keep for the next.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::chooser::{Family, lock};
use super::{ReadError, Request};
use crate::{Budget, Metagrammar, SourceId};

/// The bundled metagrammars that readers have used, with their groundings and their latest answers.
///
/// With it, a field whose texts are unchanged costs no induction. It is for one [`Sources`](crate::Sources).
#[derive(Debug, Default)]
pub struct Memory {
    bundled: Mutex<FxHashMap<SourceId, Arc<Mutex<Option<Loaded>>>>>,
}

#[derive(Debug, Clone)]
pub(super) struct Loaded {
    pub(super) metagrammar: Arc<Metagrammar>,
    pub(super) family: Arc<Family>,
}

impl Memory {
    /// Only a bundled metagrammar is sure not to change, and is kept.
    pub(super) fn load(
        &self,
        id: &SourceId,
        request: &Request,
        budget: &Budget,
    ) -> Result<Loaded, ReadError> {
        let slot = match id {
            SourceId::Bundled(_) => lock(&self.bundled).entry(id.clone()).or_default().clone(),
            _ => Arc::default(),
        };
        let mut slot = lock(&slot);
        if let Some(known) = &*slot {
            return Ok(known.clone());
        }
        let metagrammar = Arc::new(request.load(id)?);
        let family = Family::new(metagrammar.program().clone(), budget)?;
        Ok(slot.insert(Loaded { metagrammar, family }).clone())
    }
}
