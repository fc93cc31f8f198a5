//! The list of settings. A line here is all that a new one needs, beside its enum in `shared/choices.rs`.

use super::value::Kind::{self, Choice, Switch};
use super::value::{Value, settings};
use crate::shared::{
    AntiAliasing, Backend, Background, Caustics, Denoiser, Gi, MAX_CASCADES, Mode, Pipeline, Sampling, Scramble,
    Shading, Shadows, Surfaces, Tangents, ToneMap, When,
};

/// More would not be real time.
pub(crate) const MOST_HYBRID_BOUNCES: u32 = 16;

/// Describes one setting.
pub(crate) struct Setting {
    pub key: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    pub(super) get: fn(&Settings) -> String,
    pub(super) set: fn(&mut Settings, &str) -> bool,
}

impl Setting {
    pub fn get(&self, settings: &Settings) -> String {
        (self.get)(settings)
    }
}

const fn integer(min: u32, max: u32) -> Kind {
    Kind::Integer { min, max }
}

const fn number(min: f32, max: f32) -> Kind {
    Kind::Number { min, max }
}

settings! {
    /// Rasterise, trace from the G-buffer, or path trace.
    "mode" mode: Mode = Mode::Raster, Choice(Mode::NAMES);
    /// How the raster mode brings lights and surfaces together.
    "pipeline" pipeline: Pipeline = Pipeline::Deferred, Choice(Pipeline::NAMES);
    /// Shows how many lights each 16x16 tile holds.
    "pipeline.heatmap" heatmap: bool = false, Switch;
    /// Skips what lies outside a view's frustum.
    "pipeline.culling" culling: bool = true, Switch;
    /// Also skips what is hidden behind other things, in the view and in shadow maps.
    "pipeline.occlusion" occlusion: bool = true, Switch;
    /// Draws depth before the G-buffer, which then shades each pixel once. `auto` does so where a CPU has many maps to
    /// read.
    "pipeline.prepass" prepass: When = When::Auto, Choice(When::NAMES);
    /// Draws simpler meshes where that does not show. `auto` does so in the viewer and in `bench`, and not for a file.
    "lod" lod: When = When::Auto, Choice(When::NAMES);
    /// How far a simpler mesh may be from the full one, in pixels of the view or texels of a shadow map.
    "lod.error" lod_error: f32 = 1.0, number(0.05, 16.0);

    /// The raster mode's shading model.
    "shading" shading: Shading = Shading::Pbr, Choice(Shading::NAMES);
    /// Scales the ambient term of the classic models.
    "phong.ambient" phong_ambient: f32 = 1.0, number(0.0, 4.0);
    /// Scales the diffuse term of the classic models.
    "phong.diffuse" phong_diffuse: f32 = 1.0, number(0.0, 4.0);
    /// Scales the specular term of the classic models.
    "phong.specular" phong_specular: f32 = 1.0, number(0.0, 4.0);
    /// The specular exponent. 0 takes MTL's Ns, or derives it from roughness.
    "phong.shininess" phong_shininess: f32 = 0.0, number(0.0, 2048.0);

    /// How shadow maps are filtered. `sdf` needs none, and traces a distance field.
    "shadows" shadows: Shadows = Shadows::Pcss, Choice(Shadows::NAMES);
    /// The side of a cascade, in texels.
    "shadows.size" shadow_size: u32 = 1536, integer(64, 8192);
    /// The most cascades that a directional light gets.
    "shadows.cascades" cascades: u32 = 4, integer(1, MAX_CASCADES as u32);
    /// The side of a spot light's map or a cube's face, in texels.
    "shadows.local_size" local_shadow_size: u32 = 512, integer(64, 4096);
    /// The most maps for local lights. A point light takes six, an area light five, a spot light one or five.
    "shadows.budget" shadow_budget: u32 = 48, integer(0, 252);
    /// Taps of the PCSS filter.
    "shadows.samples" shadow_samples: u32 = 16, integer(4, 128);
    /// How far receivers are lifted along their normal, in texels.
    "shadows.bias" shadow_bias: f32 = 1.0, number(0.0, 8.0);
    /// Keeps a map while its light and casters are unchanged. `bench` turns this off unless it is given.
    "shadows.cache" shadow_cache: bool = true, Switch;
    /// Tints each cascade.
    "shadows.debug" shadow_debug: bool = false, Switch;

    /// Indirect light in the raster mode, by rays, voxel cones, a distance field or radiosity. `auto` is by rays,
    /// wherever that changes the picture.
    "gi" gi: Gi = Gi::Auto, Choice(Gi::NAMES);
    /// About how many rays or cones a frame gathers light with at pixels. The light cache gets a quarter as many more.
    "gi.rays" gi_rays: u32 = 65536, integer(1024, 1 << 21);
    /// Frames that indirect light takes to converge on a still image.
    "gi.frames" gi_frames: u32 = 24, integer(1, 1024);
    /// The most patches of radiosity. Its time and memory grow with this.
    "gi.patches" gi_patches: u32 = 49152, integer(256, 1 << 19);

    /// Screen-space ambient occlusion.
    "ssao" ssao: bool = true, Switch;
    /// The hemisphere's radius in metres. 0 fits it to the scene.
    "ssao.radius" ssao_radius: f32 = 0.0, number(0.0, 1000.0);
    /// The power that visibility is raised to.
    "ssao.intensity" ssao_intensity: f32 = 2.0, number(0.0, 8.0);
    /// Points in the hemisphere kernel.
    "ssao.samples" ssao_samples: u32 = 12, integer(1, 128);

    /// Screen-space reflections.
    "ssr" ssr: bool = true, Switch;
    /// How reflection rays are spread.
    "ssr.sampling" ssr_sampling: Sampling = Sampling::Ggx, Choice(Sampling::NAMES);
    /// Reflection rays a pixel.
    "ssr.samples" ssr_samples: u32 = 1, integer(1, 64);
    /// The most steps of a ray through the depth pyramid.
    "ssr.steps" ssr_steps: u32 = 64, integer(4, 512);
    /// How thick surfaces are taken to be, as a share of their distance.
    "ssr.thickness" ssr_thickness: f32 = 0.03, number(0.001, 1.0);
    /// Rougher surfaces reflect only probes and the environment.
    "ssr.max_roughness" ssr_max_roughness: f32 = 0.6, number(0.05, 1.0);
    /// Traces reflections at half resolution.
    "ssr.half" ssr_half: bool = false, Switch;

    /// One bounce of diffuse light, in screen space.
    "ssgi" ssgi: bool = false, Switch;
    /// How bounce rays are spread.
    "ssgi.sampling" ssgi_sampling: Sampling = Sampling::Cosine, Choice(Sampling::NAMES);
    /// Bounce rays a pixel, at half resolution.
    "ssgi.samples" ssgi_samples: u32 = 8, integer(1, 64);
    /// Scales the bounce light.
    "ssgi.intensity" ssgi_intensity: f32 = 1.0, number(0.0, 4.0);

    /// The joint bilateral filter over SSAO, reflections and bounce light.
    "bilateral" bilateral: bool = true, Switch;
    /// The sigma of distance on screen, in pixels.
    "bilateral.sigma_distance" sigma_distance: f32 = 2.5, number(0.1, 16.0);
    /// The sigma of colour difference, relative to brightness.
    "bilateral.sigma_color" sigma_color: f32 = 2.0, number(0.01, 16.0);
    /// The sigma of the angle between normals, in radians.
    "bilateral.sigma_normal" sigma_normal: f32 = 0.3, number(0.01, 4.0);
    /// The sigma of distance from the pixel's plane, in pixel widths.
    "bilateral.sigma_plane" sigma_plane: f32 = 2.0, number(0.05, 100.0);

    /// Lights the scene with its reflection probes.
    "probes" probes: bool = true, Switch;
    /// How many times probes are captured, each time lit by the last.
    "probes.bounces" probe_bounces: u32 = 2, integer(1, 8);

    /// What rays are traced by. `auto` takes the ray-tracing hardware of a GPU that has it, and else the compute BVH.
    "trace.backend" backend: Backend = Backend::Auto, Choice(Backend::NAMES);
    /// Samples a pixel in `path`, and frames in `hybrid`. 0 is 256 and 32, or up to 4,096 with `path.noise`.
    "spp" spp: u32 = 0, integer(0, 1 << 24);
    /// The most surface scatterings on a path. 1 is direct light only. With no limit, only roulette ends a path.
    "path.bounces" bounces: Option<u32> = None, Kind::Limit { max: 256 };
    /// Where in the sample sequence to start.
    "path.first_sample" first_sample: u32 = 0, integer(0, 1 << 30);
    /// Chooses another sample sequence.
    "path.seed" seed: u32 = 0, integer(0, u32::MAX);
    /// How pixels' Sobol sequences are decorrelated.
    "path.scramble" scramble: Scramble = Scramble::Owen, Choice(Scramble::NAMES);
    /// Samples emitters and the environment directly. Off, only scattered rays find them.
    "path.light_sampling" light_sampling: bool = true, Switch;
    /// Picks lamps and glowing triangles by distance and facing too, and not by their power alone.
    "path.light_tree" light_tree: bool = true, Switch;
    /// Learns from the first samples where light comes from, and scatters rays that way.
    "path.guiding" guiding: bool = true, Switch;
    /// Ends and splits guided paths by the light that they are expected to bring.
    "path.splitting" splitting: bool = true, Switch;
    /// Stops sampling wherever the estimated relative error is under this. 0 samples all pixels alike, with no bias.
    "path.noise" noise: f32 = 0.0, number(0.0, 1.0);
    /// The brightest that indirect light may be, after exposure. 0 is no limit, and unbiased.
    "path.clamp" clamp: f32 = 0.0, number(0.0, 10000.0);
    /// Finds caustics by photons from every light. `auto` leaves an even sky to the path tracer, which finds it sooner.
    "path.caustics" caustics: Caustics = Caustics::Auto, Choice(Caustics::NAMES);
    /// Photons a sample, rounded up to a power of two. 0 is about one a pixel.
    "path.photons" photons: u32 = 0, integer(0, 1 << 20);
    /// Lets shadow rays through solid glass unbent: biased, but lamps and the sun light what is behind it.
    "path.glass_shadows" glass_shadows: bool = false, Switch;
    /// The lens's diameter in metres, for depth of field.
    "path.aperture" aperture: f32 = 0.0, number(0.0, 100.0);
    /// The distance in focus, in metres. 0 is the camera's target.
    "path.focus" focus: f32 = 0.0, number(0.0, 100000.0);
    /// Filters the path tracer's image, guided by albedo and normals.
    "denoise" denoise: bool = false, Switch;
    /// Our own filter, or Intel's Open Image Denoise where it is installed.
    "denoise.method" denoiser: Denoiser = Denoiser::Filter, Choice(Denoiser::NAMES);
    /// The most surface scatterings in `hybrid`.
    "hybrid.bounces" hybrid_bounces: u32 = 4, integer(1, MOST_HYBRID_BOUNCES);
    /// Ends `hybrid`'s paths in the light cache, which has every further bounce. Not with fewer than four bounces.
    "hybrid.cache" hybrid_cache: bool = true, Switch;
    /// The most frames that `hybrid` averages while something moves.
    "hybrid.history" hybrid_history: u32 = 12, integer(1, 256);

    /// How many pixels wide a point is drawn. A cloud with more points than that can show is thinned.
    "points.size" point_size: f32 = 3.0, number(0.5, 64.0);
    /// How many pixels wide a line is drawn.
    "points.line_width" line_width: f32 = 1.5, number(0.5, 64.0);

    /// Where normal maps get their tangents. `file` falls back to MikkTSpace.
    "tangents" tangents: Tangents = Tangents::File, Choice(Tangents::NAMES);
    /// The most anisotropic taps of a texture lookup.
    "anisotropy" anisotropy: u32 = 4, integer(1, 16);
    /// Makes every surface a flat-shaded, opaque Lambert grey.
    "clay" clay: bool = false, Switch;
    /// Gives the background alpha 0.
    "transparent" transparent: bool = false, Switch;

    /// What the camera sees behind the scene. The light is the same whichever it is.
    "background" background: Background = Background::Environment, Choice(Background::NAMES);
    /// Of the plain background, in sRGB. No exposure or tone curve changes it.
    "background.red" background_red: f32 = 1.0, number(0.0, 1.0);
    /// Of the plain background, in sRGB.
    "background.green" background_green: f32 = 1.0, number(0.0, 1.0);
    /// Of the plain background, in sRGB.
    "background.blue" background_blue: f32 = 1.0, number(0.0, 1.0);
    /// A floor under the scene that shows only its shadows and occlusion.
    "ground" ground: bool = false, Switch;
    /// Anti-aliasing in the raster and hybrid modes.
    "aa" aa: AntiAliasing = AntiAliasing::Fxaa, Choice(AntiAliasing::NAMES);
    /// Frames that TAA takes to converge on a still image.
    "aa.frames" taa_frames: u32 = 16, integer(2, 256);
    /// Sharpens the viewer's small frames, while something moves, by those before them. Off, they are stretched.
    "aa.upscale" upscale: bool = true, Switch;
    /// Spreads a share of the light into a glow, adding none.
    "bloom" bloom: bool = false, Switch;
    /// The share of the light that is spread.
    "bloom.strength" bloom_strength: f32 = 0.05, number(0.0, 1.0);
    /// Stops brighter than an exposure at which 1 nit is white.
    "exposure" exposure: f32 = 0.0, number(-32.0, 32.0);
    /// Meters the picture, and adds `exposure` to what it finds. It is off if `exposure` is given and it is not.
    "exposure.auto" auto_exposure: bool = true, Switch;
    /// Maps radiance to the display.
    "tonemap" tonemap: ToneMap = ToneMap::Neutral, Choice(ToneMap::NAMES);
    /// Adds a little noise so that gradients don't band.
    "tonemap.dither" dither: bool = true, Switch;
    /// Paints surfaces by their normals or with a checker in their UVs, or their backs red.
    "examine.surfaces" surfaces: Surfaces = Surfaces::Shaded, Choice(Surfaces::NAMES);
    /// Draws the edges of the triangles.
    "examine.wireframe" wireframe: bool = false, Switch;
    /// Draws a grid under the scene, whose lines are a power of ten metres apart.
    "examine.grid" grid: bool = false, Switch;
}
