//! Random graphs through the compiler, with no device.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::simulator::Simulator;
use super::*;
use crate::gpu::Subresources;

type Way = (Effect, Stage, Access, Layout);

const IMAGE_WAYS: [Way; 7] = [
    (Effect::Replace, Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL),
    (Effect::Modify, Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL),
    (Effect::Modify, Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_WRITE, Layout::GENERAL),
    (Effect::Read, Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL),
    (Effect::Read, Stage::COMPUTE_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL),
    (Effect::Read, Stage::VERTEX_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL),
    (Effect::Read, Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_READ, Layout::GENERAL),
];
const BUFFER_WAYS: [Way; 4] = [
    (Effect::Replace, Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::UNDEFINED),
    (Effect::Modify, Stage::COMPUTE_SHADER, Access::SHADER_STORAGE_WRITE, Layout::UNDEFINED),
    (Effect::Read, Stage::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ, Layout::UNDEFINED),
    (Effect::Read, Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ, Layout::UNDEFINED),
];

fn use_of(resource: usize, part: Subresources, (effect, stages, access, layout): Way) -> Use {
    Use { resource, part, effect, scope: Scope { stages, access }, layout }
}

fn transient(name: &str, bytes: u64) -> ResourceDecl {
    let origin = Origin::Transient(Requirements { bytes, alignment: 256, memory_types: 1 });
    ResourceDecl { name: name.into(), mips: 1, layers: 1, origin }
}

fn declarations(resources: Vec<ResourceDecl>, passes: Vec<PassDecl>) -> Declarations {
    Declarations { resources, passes, earlier_frames: Scope::default(), heap_limit: 1 << 40 }
}

/// Every fourth resource is a buffer.
fn resources() -> impl Strategy<Value = Vec<ResourceDecl>> {
    prop::collection::vec((1..4u32, 1..3u32, 1..200u64, 0..8u32, 0..6u32), 2..14).prop_map(|choices| {
        let resource = |(index, (mips, layers, pages, alignment, kind)): (usize, (u32, u32, u64, u32, u32))| {
            let (mips, layers) = if index % 4 == 3 { (1, 1) } else { (mips, layers) };
            let origin = match kind {
                0 | 1 => {
                    Origin::External { states: vec![State::default(); (mips * layers) as usize], output: kind == 0 }
                }
                _ => Origin::Transient(Requirements {
                    bytes: pages * 4096,
                    alignment: 64u64 << alignment,
                    memory_types: 3,
                }),
            };
            ResourceDecl { name: format!("r{index}"), mips, layers, origin }
        };
        choices.into_iter().enumerate().map(resource).collect()
    })
}

type PassChoices = Vec<(Vec<[usize; 4]>, bool)>;

fn passes() -> impl Strategy<Value = PassChoices> {
    prop::collection::vec(
        (prop::collection::vec(prop::array::uniform4(0..1000usize), 1..5), prop::bool::weighted(0.25)),
        1..24,
    )
}

/// A valid graph: a use that would make it invalid is left out.
fn build(resources: Vec<ResourceDecl>, choices: &PassChoices) -> Declarations {
    let mut graph = declarations(resources, Vec::new());
    for (at, (uses, root)) in choices.iter().enumerate() {
        graph.passes.push(PassDecl { name: format!("p{at}"), uses: Vec::new(), root: *root, ends_loop: false });
        for &[resource, way, mips, layers] in uses {
            let resource = resource % graph.resources.len();
            let span = |choice: usize, count: u32| match choice as u32 % (2 * count) {
                first if first < count => (first, 1 + (choice as u32 / 7) % (count - first)),
                _ => (0, count),
            };
            let declared = &graph.resources[resource];
            let ((mip, mips), (layer, layers)) = (span(mips, declared.mips), span(layers, declared.layers));
            let ways: &[Way] = if resource % 4 == 3 { &BUFFER_WAYS } else { &IMAGE_WAYS };
            graph.passes[at].uses.push(use_of(
                resource,
                Subresources { mip, mips, layer, layers },
                ways[way % ways.len()],
            ));
            if validate::validate(&graph).is_err() {
                graph.passes[at].uses.pop();
            }
        }
    }
    graph
}

fn peak_of_live_bytes(plan: &Plan) -> u64 {
    let live = |pass| {
        let resources = plan.lifetimes.iter().zip(&plan.placements).filter_map(|(life, place)| life.zip(*place));
        resources.filter(|(life, _)| life.first <= pass && pass <= life.last).map(|(_, place)| place.bytes).sum()
    };
    (0..plan.steps.len()).map(live).max().unwrap_or(0)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_hazard_is_ordered_and_every_layout_right_across_frames(mut resources in resources(), frames in prop::collection::vec(passes(), 3)) {
        let (mut simulator, mut earlier_frames) = (Simulator::default(), Scope::default());
        for choices in &frames {
            let graph = Declarations { earlier_frames, ..build(resources.clone(), choices) };
            let plan = compile(&graph).unwrap();
            prop_assert_eq!(simulator.run(&graph, &plan), Ok(()));
            earlier_frames = earlier_frames | plan.transient_scope();
            for (resource, left) in resources.iter_mut().zip(plan.states) {
                if let Origin::External { states, .. } = &mut resource.origin {
                    *states = left;
                }
            }
        }
    }

    #[test]
    fn live_resources_never_overlap_and_memory_is_tight(resources in resources(), choices in passes()) {
        let graph = build(resources, &choices);
        let plan = compile(&graph).unwrap();
        for (a, declared) in graph.resources.iter().enumerate() {
            let (Some(place), Origin::Transient(needs)) = (plan.placements[a], &declared.origin) else { continue };
            prop_assert!(place.offset % needs.alignment == 0 && place.offset + needs.bytes <= plan.heaps[place.heap].bytes);
            let span = |resource| {
                let users = (0..graph.passes.len()).filter(|&p| plan.steps[p].is_some() && graph.passes[p].uses.iter().any(|u| u.resource == resource));
                users.clone().min().zip(users.max())
            };
            for b in (0..a).filter(|&b| plan.placements[b].is_some_and(|other| other.overlaps(place))) {
                let (a, b) = (span(a).unwrap(), span(b).unwrap());
                prop_assert!(a.1 < b.0 || b.1 < a.0);
            }
        }
        let allocated: u64 = plan.heaps.iter().map(|heap| heap.bytes).sum();
        prop_assert!(allocated as f64 <= 1.1 * peak_of_live_bytes(&plan) as f64);
    }

    #[test]
    fn the_simulator_notices_a_missing_transition(resources in resources(), choices in passes(), pick in 0..1000usize) {
        let graph = build(resources, &choices);
        let mut plan = compile(&graph).unwrap();
        let mut steps: Vec<_> = plan.steps.iter_mut().flatten().filter(|s| s.barriers.iter().any(|b| b.old_layout != b.new_layout)).collect();
        prop_assume!(!steps.is_empty());
        let at = pick % steps.len();
        steps[at].barriers.clear();
        prop_assert!(Simulator::default().run(&graph, &plan).is_err());
    }

    #[test]
    fn two_reads_in_one_layout_have_no_barrier_between(resources in resources(), choices in passes()) {
        let graph = build(resources, &choices);
        let mut reading = std::collections::HashMap::new();
        for (pass, step) in graph.passes.iter().zip(compile(&graph).unwrap().steps) {
            let Some(step) = step else { continue };
            let cells = |resource: usize, part| graph.resources[resource].indices(part).map(move |index| (resource, index));
            let guarded: Vec<_> = step.barriers.iter().flat_map(|b| cells(b.resource, b.part)).collect();
            let before = reading.clone();
            for used in &pass.uses {
                for cell in cells(used.resource, used.part) {
                    let now = (!used.writes()).then_some(used.layout);
                    prop_assert!(now.is_none() || before.get(&cell) != Some(&now) || !guarded.contains(&cell));
                    reading.insert(cell, now);
                }
            }
        }
    }
}

fn pass(name: &str, uses: &[(usize, Way)], root: bool) -> PassDecl {
    PassDecl {
        ends_loop: false,
        name: name.into(),
        uses: uses.iter().map(|&(r, way)| use_of(r, Subresources::FIRST, way)).collect(),
        root,
    }
}

const DRAW: Way = IMAGE_WAYS[0];
const DRAW_OVER: Way = IMAGE_WAYS[1];
const SAMPLE: Way = IMAGE_WAYS[3];

#[test]
fn the_simulator_notices_a_barrier_that_waits_for_too_little() {
    let passes = vec![pass("write", &[(0, BUFFER_WAYS[1])], false), pass("read", &[(0, BUFFER_WAYS[2])], true)];
    let graph = declarations(vec![transient("a", 256)], passes);
    let mut plan = compile(&graph).unwrap();
    assert_eq!(Simulator::default().run(&graph, &plan), Ok(()));
    plan.steps[1].as_mut().unwrap().barriers[0].from.access = Access::NONE;
    assert!(Simulator::default().run(&graph, &plan).unwrap_err().contains("hazard"));
}

#[test]
fn unneeded_passes_are_culled_and_loads_and_stores_inferred() {
    let passes = vec![
        pass("overwritten", &[(0, DRAW)], false),
        pass("first", &[(0, DRAW), (1, DRAW_OVER)], false),
        pass("unread", &[(0, SAMPLE), (2, DRAW)], false),
        pass("second", &[(0, DRAW_OVER)], false),
        pass("show", &[(0, SAMPLE)], true),
    ];
    let plan = compile(&declarations(["a", "b", "c"].map(|name| transient(name, 256)).into(), passes)).unwrap();
    assert_eq!(plan.steps.iter().map(Option::is_some).collect::<Vec<_>>(), [false, true, false, true, true]);
    let (first, second) = (plan.steps[1].as_ref().unwrap(), plan.steps[3].as_ref().unwrap());
    assert_eq!((&first.loads, &first.stores), (&vec![false, false], &vec![true, false]));
    assert_eq!((&second.loads, &second.stores), (&vec![true], &vec![true]));
    assert_eq!(plan.placements[2], None);
}

#[test]
fn independent_passes_share_a_batch_of_barriers() {
    let passes = vec![
        pass("one", &[(0, DRAW)], false),
        pass("other", &[(1, DRAW)], false),
        pass("both", &[(0, SAMPLE), (1, SAMPLE)], true),
    ];
    let plan = compile(&declarations(["a", "b"].map(|name| transient(name, 256)).into(), passes)).unwrap();
    assert_eq!(plan.steps.iter().flatten().map(|step| step.barriers.len()).collect::<Vec<_>>(), [2, 0, 2]);
}

#[test]
fn an_error_names_the_pass_and_its_missing_input() {
    let graph = declarations(vec![transient("normals", 256)], vec![pass("ssao", &[(0, SAMPLE)], true)]);
    assert_eq!(compile(&graph).unwrap_err(), "pass `ssao` reads `normals`, which nothing has written");
}

#[test]
fn memory_types_that_differ_and_a_full_heap_get_another_heap() {
    let mut resources = vec![transient("a", 1024), transient("b", 1024), transient("c", 512)];
    resources[2].origin = Origin::Transient(Requirements { bytes: 512, alignment: 256, memory_types: 2 });
    let graph = declarations(resources, vec![pass("all", &[(0, DRAW), (1, DRAW), (2, DRAW)], true)]);
    let sizes = |graph: &Declarations| compile(graph).unwrap().heaps.iter().map(|heap| heap.bytes).collect::<Vec<_>>();
    assert_eq!(sizes(&graph), [2048, 512]);
    assert_eq!(sizes(&Declarations { heap_limit: 1500, ..graph }), [1024, 1024, 512]);
}
