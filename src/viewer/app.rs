//! The event loop, and what happens when the device fails under it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use super::shell::Shell;
use super::storage::Storage;
use super::workspace::Workspace;
use super::{Launch, Waker};
use crate::gpu::{self, DeviceOptions};

pub(super) struct App {
    pub shell: Option<Shell>,
    pub workspace: Workspace,
    size: UVec2,
    device: DeviceOptions,
    waker: Waker,
    /// When the device was started again after a failure.
    restarts: Vec<Instant>,
    validation: gpu::Result<()>,
}

impl App {
    pub fn new(launch: Launch, events: &EventLoop<()>, storage: Storage) -> Self {
        let proxy = events.create_proxy();
        // Sending fails only once the loop has ended, when there is nobody to wake.
        let waker: Waker = Arc::new(move || _ = proxy.send_event(()));
        let mut workspace = Workspace::new(storage, &waker);
        (workspace.view, workspace.time, workspace.capture) = (launch.view, launch.time, launch.capture);
        workspace.start(launch.files, launch.model_options, launch.prepare.into());
        Self {
            shell: None,
            workspace,
            size: launch.size,
            device: launch.device,
            waker,
            restarts: Vec::new(),
            validation: Ok(()),
        }
    }

    /// Closes the window. Unsaved work is kept if the viewer did not end at the user's wish.
    pub fn finish(mut self, ended: anyhow::Result<()>) -> anyhow::Result<()> {
        self.close();
        self.workspace.jobs.finish_writing();
        if let Err(error) = ended.and(self.workspace.exit.take().unwrap_or(Ok(()))) {
            return Err(match self.workspace.autosave() {
                Some(path) => {
                    anyhow::anyhow!("{error:#}\nUnsaved work is in {}, and the next start offers it.", path.display())
                }
                None => error,
            });
        }
        self.workspace.storage.discard_autosave();
        Ok(self.validation?)
    }

    fn close(&mut self) {
        if let Some(shell) = self.shell.take() {
            self.validation = shell.close();
        }
    }

    /// Puts the scene somewhere safe, and starts the device again unless that has just been tried twice.
    fn recover(&mut self, error: gpu::Error) {
        self.workspace.autosave();
        self.restarts.retain(|time| time.elapsed() < Duration::from_secs(30));
        self.restarts.push(Instant::now());
        let shell = self.shell.as_mut().filter(|_| self.restarts.len() <= 2);
        match shell.map(|shell| shell.start_device(&self.device, &self.waker, &mut self.workspace)) {
            Some(Ok(())) => self
                .workspace
                .messages
                .error(format!("Drawing was started again, with the scene intact, because {error}.")),
            Some(Err(again)) => self.workspace.exit = Some(Err(anyhow::anyhow!("{error}; then {again}"))),
            None => self.workspace.exit = Some(Err(error.into())),
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.shell.is_some() {
            return;
        }
        let started = Shell::new(events, self.size, self.workspace.storage.layout_file()).and_then(|shell| {
            Ok(self.shell.insert(shell).start_device(&self.device, &self.waker, &mut self.workspace)?)
        });
        self.workspace.exit = started.err().map(Err);
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(shell) = self.shell.as_mut().filter(|_| self.workspace.exit.is_none()) else { return };
        match event {
            WindowEvent::RedrawRequested => shell.draw(&mut self.workspace).unwrap_or_else(|error| self.recover(error)),
            event => shell.handle(event, &mut self.workspace),
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (Some(shell), DeviceEvent::MouseMotion { delta }) = (&mut self.shell, event) {
            shell.mouse_moved(delta.into());
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let news = self.workspace.exit.is_none() && self.workspace.update();
        let shell = self.shell.as_mut().filter(|_| self.workspace.exit.is_none());
        let next_frame =
            shell.map_or(Ok(None), |shell| shell.plan(&mut self.workspace, news)).unwrap_or_else(|error| {
                self.recover(error);
                Some(Instant::now())
            });
        if self.workspace.exit.is_some() {
            return events.exit();
        }
        let wake = next_frame.into_iter().chain(self.workspace.deadline()).min();
        events.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// On Wayland the window and its surface must go before the connection does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.close();
    }
}
