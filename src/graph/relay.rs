//! Has the vertex shader of each full-screen pass hand its fragment shader the uniforms, where `gpu::relay` says that
//! is quicker.

use super::work::{Program, Recorded};
use super::{Binding, Data};
use crate::gpu::relay::{Source, relayed};
use crate::gpu::shaders::{FULLSCREEN_VERT, RELAY_VERT};
use crate::gpu::variant;
use crate::shared::RELAYED_ROWS;

pub(super) fn relay_uniforms(pass: &mut Recorded) {
    pass.programs.iter_mut().for_each(|program| _ = relay(program, &pass.constants));
}

/// Leaves the `program` as it is unless it is a full-screen one, and the host has all of its uniforms.
fn relay(program: &mut Program, constants: &[u8]) -> Option<()> {
    let &[vertex, fragment] = &program.pipeline.shaders[..] else { return None };
    let relayed = (vertex == &FULLSCREEN_VERT).then(|| relayed(fragment))??;
    let mut rows = [[0; 4]; RELAYED_ROWS as usize];
    for (word, &Source { binding, offset }) in rows.as_flattened_mut().iter_mut().zip(&relayed.sources) {
        let bytes = match binding {
            None => constants,
            Some(index) => match &program.slots.iter().find(|(slot, _)| slot.index == index)?.1 {
                Binding::Data(data) => &data.bytes,
                Binding::Absent => continue,
                _ => return None,
            },
        };
        *word = u32::from_ne_bytes(*bytes.get(offset as usize..)?.first_chunk()?);
    }
    let in_use = relayed.sources.len().div_ceil(4) as u32;
    let &(_, id) = RELAY_VERT.specializations.iter().find(|(name, _)| *name == variant::ROWS_IN_USE.name)?;
    program.pipeline.specialization.push((id, in_use));
    program.pipeline.shaders = vec![&RELAY_VERT, &relayed.shader];
    program.slots.insert(0, (&RELAY_VERT.slots[0], Data::words(&rows).into()));
    Some(())
}
