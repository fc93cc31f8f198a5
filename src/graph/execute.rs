//! Runs a graph: compiles it unless its plan is known, finds its objects, and records it in short submissions.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::compile::{Declarations, Origin, Plan, ResourceDecl, Scope, State, compile};
use super::objects::{Lasting, Object, Transients};
use super::record::{Library, Recorder};
use super::resource::{Life, Resource, Shape};
use super::work::Recorded;
use super::{Graph, Report};
use crate::gpu::{self, Commands, Device, Error, Result};

/// A submission ends once its passes are expected to take this long, so that an overlay can be drawn between two
/// and no watchdog fires.
const SUBMISSION_MS: f32 = 30.0;
/// Synchronisation validation looks within one command buffer, so it is given longer ones.
const VALIDATED_SUBMISSION_MS: f32 = 500.0;
/// What is expected of a pass that has not been timed.
const UNTIMED_MS: f32 = 10.0;
const PLANS_KEPT: usize = 6;
/// Every device can allocate this much at once.
const HEAP_LIMIT: u64 = 1 << 30;

pub(crate) struct Executor {
    device: Arc<Device>,
    lasting: Lasting,
    transients: Transients,
    library: Library,
    /// Newest first.
    plans: VecDeque<(Declarations, Arc<Plan>, Arc<Report>)>,
    earlier_frames: Scope,
    milliseconds: HashMap<String, f32>,
    spare: Vec<Commands>,
    /// Lets a test spoil a plan before it is recorded.
    #[cfg(test)]
    pub(super) tamper: Option<fn(&mut Plan)>,
}

/// A recorded frame. It must be submitted whole before the next is recorded.
pub(crate) struct Running {
    commands: Commands,
    exports: Vec<Arc<gpu::Image>>,
    report: Arc<Report>,
}

pub(crate) struct Finished {
    /// In the order of the calls to `Graph::export`.
    pub exports: Vec<Arc<gpu::Image>>,
    pub report: Report,
}

impl Running {
    pub fn submit_all(&mut self) -> Result<()> {
        self.commands.submit_all()
    }

    /// Submits a little more if the device has caught up, and tells whether the whole frame has run. Never blocks.
    pub fn advance(&mut self) -> Result<bool> {
        let idle = self.commands.is_idle()?;
        if idle && self.commands.unsubmitted() > 0 {
            self.commands.submit_next(&[], &[])?;
            return Ok(false);
        }
        Ok(idle)
    }
}

impl Executor {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        Ok(Self {
            device: device.clone(),
            lasting: Lasting::default(),
            transients: Transients::default(),
            library: Library::new(device)?,
            plans: VecDeque::new(),
            earlier_frames: Scope::default(),
            milliseconds: HashMap::new(),
            spare: Vec::new(),
            #[cfg(test)]
            tamper: None,
        })
    }

    /// The plan of the frame that `declare` describes, without running it.
    pub fn plan(&mut self, declare: impl FnOnce(&mut Graph)) -> Result<Report> {
        let (resources, passes, _) = self.declare(declare)?;
        Ok(Report::clone(&self.compiled(&resources, &passes)?.1))
    }

    /// Records the frame that `declare` describes.
    pub fn record(&mut self, declare: impl FnOnce(&mut Graph)) -> Result<Running> {
        let (resources, passes, exports) = self.declare(declare)?;
        self.lasting.forget_others(&resources);
        let (plan, report) = self.compiled(&resources, &passes)?;
        #[cfg(test)]
        let plan = self.tamper.map_or(plan.clone(), |tamper| {
            let mut spoiled = Plan::clone(&plan);
            tamper(&mut spoiled);
            Arc::new(spoiled)
        });
        let objects = self.objects(&resources, &plan)?;
        let mut commands = self.spare.pop().map_or_else(|| Commands::new(&self.device), Ok)?;
        let running: Vec<_> =
            passes.iter().zip(&plan.steps).filter_map(|(pass, step)| Some((pass, step.as_ref()?))).collect();

        commands.begin()?;
        commands.reserve_timestamps(2 * running.len() as u32)?;
        let mut recorder = Recorder::new(&self.device, &mut self.library, &objects);
        let limit = if self.device.instance.validates() { VALIDATED_SUBMISSION_MS } else { SUBMISSION_MS };
        let mut expected = 0.0;
        for (&(pass, step), at) in running.iter().zip(0..) {
            if expected >= limit && !pass.decl.root {
                commands.end()?;
                commands.begin()?;
                expected = 0.0;
            }
            expected += self.milliseconds.get(&pass.decl.name).unwrap_or(&UNTIMED_MS);
            commands.timestamp(2 * at);
            commands.labelled(&pass.decl.name, |commands| recorder.pass(commands, pass, step))?;
            commands.timestamp(2 * at + 1);
        }
        commands.end()?;

        self.lasting.advance(&resources, &passes, &plan);
        self.earlier_frames = self.earlier_frames | plan.transient_scope();
        let image = |id: usize| match &objects[id] {
            Some(Object::Image(image)) => Some(image.clone()),
            _ => None,
        };
        Ok(Running { commands, exports: exports.into_iter().filter_map(image).collect(), report })
    }

    /// Submits what is left of a frame, and waits for it.
    pub fn finish(&mut self, mut frame: Running) -> Result<Finished> {
        frame.commands.submit_all()?;
        frame.commands.wait()?;
        let mut report = Report::clone(&frame.report);
        let running: Vec<_> = report.passes.iter_mut().filter(|pass| !pass.culled).collect();
        let times = frame.commands.intervals(running.len())?;
        for (pass, milliseconds) in running.into_iter().zip(times) {
            pass.milliseconds = Some(milliseconds);
            self.milliseconds.insert(pass.name.clone(), milliseconds);
        }
        frame.commands.reset()?;
        self.spare.push(frame.commands);
        Ok(Finished { exports: frame.exports, report })
    }

    /// Drops all that lasts between frames, after a frame that did not run whole.
    pub fn forget(&mut self) {
        (self.lasting, self.transients) = Default::default();
    }

    fn declare(&self, declare: impl FnOnce(&mut Graph)) -> Result<(Vec<Resource>, Vec<Recorded>, Vec<usize>)> {
        let mut graph = Graph::new(&self.lasting);
        declare(&mut graph);
        graph.hand_over();
        let exports = graph.exports.iter().map(|image| image.id).collect();
        graph.error.map_or(Ok((graph.resources, graph.passes, exports)), |error| Err(Error::Graph(error)))
    }

    fn compiled(&mut self, resources: &[Resource], passes: &[Recorded]) -> Result<(Arc<Plan>, Arc<Report>)> {
        let declarations = Declarations {
            resources: resources.iter().map(|resource| self.declaration(resource)).collect::<Result<_>>()?,
            passes: passes.iter().map(|pass| pass.decl.clone()).collect(),
            earlier_frames: self.earlier_frames,
            heap_limit: HEAP_LIMIT,
        };
        let known =
            self.plans.iter().position(|(known, ..)| *known == declarations).and_then(|at| self.plans.remove(at));
        let (plan, report) = match known {
            Some((_, plan, report)) => (plan, report),
            None => {
                let plan = compile(&declarations).map_err(Error::Graph)?;
                let report = Report::new(resources, passes, &plan);
                (Arc::new(plan), Arc::new(report))
            }
        };
        self.plans.push_front((declarations, plan.clone(), report.clone()));
        self.plans.truncate(PLANS_KEPT);
        Ok((plan, report))
    }

    fn declaration(&mut self, resource: &Resource) -> Result<ResourceDecl> {
        let (mips, layers) = match resource.shape {
            Shape::Image(desc, _) => (desc.mips, desc.layers),
            Shape::Buffer(..) => (1, 1),
        };
        let origin = match resource.life {
            Life::Transient => Origin::Transient(self.transients.requirements(&self.device, resource)?),
            life => Origin::External {
                states: match self.lasting.get(&resource.name, resource.shape) {
                    Some(kept) => kept.states.clone(),
                    None => vec![State::default(); (mips * layers) as usize],
                },
                output: life != Life::Kept { output: false },
            },
        };
        Ok(ResourceDecl { name: resource.name.clone(), mips, layers, origin })
    }

    /// The object of each resource that a running pass uses.
    fn objects(&mut self, resources: &[Resource], plan: &Plan) -> Result<Vec<Option<Object>>> {
        let frame = self.lasting.frame;
        self.transients.reserve(&self.device, &plan.heaps, frame)?;
        (resources.iter().enumerate())
            .map(|(id, resource)| match (plan.lifetimes[id], plan.placements[id]) {
                (None, _) => Ok(None),
                (_, Some(placement)) => self.transients.object(&self.device, resource, placement, frame).map(Some),
                (_, None) => self.lasting.object(&self.device, resource).map(Some),
            })
            .collect()
    }
}
