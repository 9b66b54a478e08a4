//! The warm starts of open nodes.

use std::sync::Arc;

use crate::base::{Grow, Result};
use crate::bounder::Bounder;
use crate::relaxations::Warm;
use crate::subsolvers::Saved;

/// Used warm starts whose memory is kept. A dive is seldom deeper.
const MOST_SPARE: usize = 64;

/// Saves and restores those of one worker.
#[derive(Default)]
pub(super) struct Saver {
    spare: Vec<Saved>,
}

impl Saver {
    /// `None` if the memory account has no room.
    pub fn save(&mut self, bounder: &Bounder) -> Result<Option<Arc<Saved>>> {
        let new = || Saved { warm: Warm::default(), claim: bounder.account().optional() };
        let mut saved = self.spare.pop().unwrap_or_else(new);
        if !saved.claim.cover(size_of::<Saved>() + bounder.shared.warm.bytes()) {
            return Ok(None);
        }
        saved.warm.copy_from(&bounder.shared.warm).map(|()| Some(Arc::new(saved)))
    }

    pub fn restore(&mut self, saved: Arc<Saved>, bounder: &mut Bounder) -> Result<()> {
        bounder.shared.warm.copy_from(&saved.warm)?;
        bounder.tools.unload();
        let unused = Arc::into_inner(saved).filter(|_| self.spare.len() < MOST_SPARE);
        unused.map_or(Ok(()), |saved| self.spare.try_push(saved))
    }
}
