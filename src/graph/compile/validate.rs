//! Checks that every pass can run, and finds which uses have earlier contents to load.

use super::{Declarations, Effect, Origin, PassDecl};

pub(super) fn validate(graph: &Declarations) -> Result<Vec<Vec<bool>>, String> {
    let mut written: Vec<Vec<bool>> = (graph.resources.iter())
        .map(|resource| match &resource.origin {
            Origin::Transient(_) => vec![false; resource.subresources()],
            Origin::External { states, .. } => states.iter().map(|state| state.written).collect(),
        })
        .collect();
    let mut loads = Vec::new();
    for pass in &graph.passes {
        check_parts(graph, pass)?;
        let mut pass_loads = Vec::new();
        for used in &pass.uses {
            let resource = &graph.resources[used.resource];
            let mut contents = resource.indices(used.part).map(|index| written[used.resource][index]);
            if used.effect == Effect::Read && !contents.clone().all(|written| written) {
                return Err(format!("pass `{}` reads `{}`, which nothing has written", pass.name, resource.name));
            }
            pass_loads.push(used.effect != Effect::Replace && contents.any(|written| written));
        }
        for used in pass.uses.iter().filter(|used| used.writes()) {
            graph.resources[used.resource].indices(used.part).for_each(|index| written[used.resource][index] = true);
        }
        loads.push(pass_loads);
    }
    Ok(loads)
}

/// Each use is within its resource, and those that overlap are reads in one layout.
fn check_parts(graph: &Declarations, pass: &PassDecl) -> Result<(), String> {
    for (at, a) in pass.uses.iter().enumerate() {
        let resource = &graph.resources[a.resource];
        if a.part.mip_range().end > resource.mips || a.part.layer_range().end > resource.layers {
            return Err(format!("pass `{}` uses a mip or layer that `{}` does not have", pass.name, resource.name));
        }
        let clashes = pass.uses[..at].iter().any(|b| {
            a.resource == b.resource && a.part.overlaps(b.part) && (a.writes() || b.writes() || a.layout != b.layout)
        });
        if clashes {
            return Err(format!("pass `{}` uses `{}` in two ways that conflict", pass.name, resource.name));
        }
    }
    Ok(())
}
