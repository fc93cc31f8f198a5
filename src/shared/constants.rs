//! Sizes, layouts and tunings that a pass and its shader must agree on.

use super::Features;

halation_shared::constants! {
    /// Compute passes over an image have square work groups of this side: one wave on AMD, and two on NVIDIA.
    GROUP_SIDE: u32 as int = 8;
    /// Every device has this many samples for colour and depth.
    MSAA_SAMPLES: u32 as int = 4;
    /// The side of the BSDF's and the area lights' tables, which are smooth enough to interpolate.
    TABLE_SIZE: u32 as int = 32;
    /// How many indices of refraction the table of rough glass has. One more slice is for thin walls.
    GLASS_INDICES: u32 as int = 16;
    /// The BSDF's table has a slice for each of two lobes' albedo, and then those with the losses of rough glass.
    FIRST_GLASS_SLICE: u32 as int = 2;
    BRDF_SLICES: u32 as int = FIRST_GLASS_SLICE + GLASS_INDICES + 1;
    /// Prefiltered cubes have this many mips, for roughness from 0 to 1.
    PREFILTERED_MIPS: u32 as int = 6;
    /// How many times `bilateral.sigma_distance` the blur of a rough reflection may be.
    WIDEST_GLOSSY_BLUR: f32 as float = 1.8;

    /// The side of a tile that has a list of lamps, in pixels.
    TILE_SIZE: u32 as int = 16;
    /// A tile's list starts with its count of shadowed lamps and its count of all.
    TILE_HEADER: u32 as int = 2;
    /// The lamps that fit in a list of 1 KiB.
    TILE_CAPACITY: u32 as int = 256 - TILE_HEADER;
    /// A lamp's volume is a sphere of this many quads around, and this many from pole to pole.
    VOLUME_SLICES: u32 as int = 8;
    VOLUME_STACKS: u32 as int = 4;

    MAX_CASCADES: usize as int = 4;
    /// The fraction of a cascade's width over which it blends into the next.
    CASCADE_FADE: f32 as float = 0.05;
    /// A light's record has rows that describe it, and from here one for each cascade.
    FIRST_CASCADE_ROW: usize as int = 6;
    LIGHT_ROWS: usize as int = FIRST_CASCADE_ROW + MAX_CASCADES;

    /// Sets of UVs come in two pairs. This bit picks within a pair, and `EXTRA_UVS_BIT` picks the pair.
    SECOND_UVS_BIT: u32 as int = 1;
    /// Each `Wrap` takes two bits.
    WRAP_U_SHIFT: u32 as int = 1;
    WRAP_V_SHIFT: u32 as int = 3;
    NEAREST_BIT: u32 as int = 1 << 5;
    EXTRA_UVS_BIT: u32 as int = 1 << 6;
    NO_MIPS_BIT: u32 as int = 1 << 7;
    /// Set in the number of a triangle's part if the triangle is `COINCIDENT_BACK_FACE`.
    BACKED_BIT: u32 as int = 1 << 30;
    /// An array of images comes with a sampler for each `Wrap` across and each down, at `WRAPS * down + across`.
    WRAPS: usize as int = halation_shared::Wrap::ALL.len();
    ARRAY_SAMPLERS: usize as int = WRAPS * WRAPS;

    /// The rows that `skinning/skinning.comp` reads for each vertex.
    SKINNING_ROWS: usize as int = 6;
    /// The words that it writes: attributes, a position, and the last frame's position.
    ATTRIBUTE_WORDS: usize as int = 8;
    POSITION_WORDS: usize as int = 3;
    SKINNED_WORDS: usize as int = ATTRIBUTE_WORDS + 2 * POSITION_WORDS;
    /// The side of the finest cell of occlusion culling's depth pyramid, in pixels. Finer cells cull little more.
    OCCLUSION_CELL: u32 as int = 8;
    OCCLUSION_MIPS: u32 as int = 5;
    /// Set in the count of an item's indices if the next item's follow them, and may be drawn with them.
    MERGES_BIT: u32 as int = 1 << 30;

    /// The finest level of a panorama's importance is a square of 2^this cells, each under a degree across.
    IMPORTANCE_LEVELS: u32 as int = 9;
    /// A work group of the path tracer starts with one tile of pixels.
    PATHS_PER_TILE: u32 as int = GROUP_SIDE * GROUP_SIDE;
    /// The rows of a queued ray, without and with its specular part separated for the denoiser.
    PLAIN_RAY_ROWS: u32 as int = 4;
    MAX_RAY_ROWS: u32 as int = 5;
    /// The rows of a shadow ray, without and with those for the denoiser and for training; and of a lookup in the
    /// cache.
    PLAIN_SHADOW_ROWS: u32 as int = 3;
    MAX_SHADOW_ROWS: u32 as int = 5;
    CACHE_LOOKUP_ROWS: u32 as int = 4;
    /// The features that send a hit to the last and slowest of the shading kernels.
    LAYERED_LOBES: u32 as uint = Features::BEYOND_GLOSSY.bits();
    /// The features by which a ray from the camera, or any that is not a shadow ray, may pass through a surface.
    SEE_THROUGH: u32 as uint =
        HAS_ALPHA | Features::ONE_SIDED.with(Features::COINCIDENT_BACK_FACE).bits();
    /// Those by which a shadow ray may, and by which one toward a sun or a lamp may.
    HAS_ALPHA: u32 as uint = Features::MASK.with(Features::BLEND).bits();
    CLEAR_TO_LIGHTS: u32 as uint = HAS_ALPHA | Features::TRANSMISSION.bits();
    /// The layers that `path_trace/samples.glsl` lists.
    SAMPLE_LAYERS: u32 as int = 6;
    /// A path may split into this many branches, which take three bits to tell apart.
    MAX_BRANCHES: u32 as int = 8;
    /// The layers of the feature image: albedo, normal, and depth with the object.
    ALBEDO_LAYER: u32 as int = 0;
    NORMAL_LAYER: u32 as int = 1;
    DEPTH_LAYER: u32 as int = 2;
    /// An index of refraction of exactly 1 has no half vector for refraction.
    MIN_IOR: f32 as float = 1.005;
    /// Lobes narrower than this are taken as perfect mirrors and panes, where the difference is only noise.
    SMOOTH_ROUGHNESS: f32 as float = 0.03;
    /// Glass and metal that are smoother than this cast caustics that are traced from the lights. Shadow rays find
    /// rougher ones'.
    CAUSTIC_ROUGHNESS: f32 as float = 0.35;

    /// The photon map has this many bits for each cell to mark where a search may find something, so that few are set.
    MARKS_PER_CELL: u32 as uint = 128;

    /// The slots of path guiding's hash table: about as many as the cells that a view of a large building reaches.
    GUIDE_SLOTS: u32 as int = 1 << 14;
    /// A cell's directions are a square of 2^this bins a side.
    GUIDE_LEVELS: u32 as int = 4;
    GUIDE_BINS: u32 as int = 1 << (2 * GUIDE_LEVELS);
    /// The rows of a slot's distribution and of its training sums, as `path_guiding/guide.glsl` and `layout.glsl` list
    /// them.
    CELL_ROWS: u32 as int = 2 + (GUIDE_BINS - 1) / 3;
    TRAINING_ROWS: u32 as int = 2 + GUIDE_BINS;
    /// The values of `guideStage`: no sample has trained the guide; the first few do; it is trained enough to drive
    /// roulette and splitting.
    GUIDE_EMPTY: i32 as int = 0;
    GUIDE_WARMS_UP: i32 as int = 1;
    GUIDE_DRIVES_ROULETTE: i32 as int = 2;

    /// The light cache's slots, enough that a large building leaves most free; and how many lie in a row.
    CACHE_SLOTS: u32 as int = 1 << 17;
    CACHE_WIDTH: u32 as int = 512;
    /// A cell's rays start from this many points, so that a strip of light across it is not hit or missed by all at
    /// once.
    CELL_POINTS: u32 as int = 4;
    /// Both of the cache's images have four layers, and one for each point.
    CACHE_LAYERS: u32 as int = 4 + CELL_POINTS;
    /// The rows that `gi/point.glsl` lists.
    RESULT_ROWS: u32 as int = 4;
    /// More rays than this from one point add little to a cell's estimate.
    MAX_CELL_RAYS: u32 as int = 16;

    /// Metal that is smoother than this is drawn as a perfect mirror, and solid glass that is smoother than the next as
    /// perfectly clear. Either blurs its image by under a degree.
    MIRROR_ROUGHNESS: f32 as float = 0.07;
    CLEAR_ROUGHNESS: f32 as float = 0.12;
    /// Past this much metal or transmission, what is left of the diffuse lobe cannot be seen.
    NEARLY_ALL: f32 as float = 0.97;
    /// Under this roughness a reflection has more detail than the grid of indirect light, and each pixel casts a ray.
    POLISHED_ROUGHNESS: f32 as float = 0.28;
    /// A long indirect dispatch is cut into rows of this many work groups. Every device allows 65,535.
    GROUPS_PER_ROW: u32 as int = 1 << 14;

    /// The most cascades of the voxels and the distance field.
    VOLUME_CASCADES: usize as int = 4;
    /// A cube's side in voxels. Its slabs are a square of this many tiles a side.
    VOXEL_SIDE: u32 as int = VOXEL_TILES * VOXEL_TILES;
    VOXEL_TILES: u32 as int = 8;
    /// The coarsest voxel is a quarter of its cube. A wider cone has left it.
    VOXEL_MIPS: u32 as int = 5;
    /// A cube's side in cells of the distance field, and how many of its slices lie in a row.
    FIELD_SIDE: u32 as int = 2 * VOXEL_SIDE;
    FIELD_COLUMNS: u32 as int = 16;
    /// The largest distance that the field stores, in cells. More would make rays a little quicker, and building
    /// slower.
    FIELD_RANGE: u32 as int = 8;

    /// Exposure is metered at a square grid of this many places a side.
    METERED_SIDE: u32 as int = 64;
    /// A sky or a key light between these, in nits, looks right with one nit as white, and needs no exposure.
    MIN_USUAL_NITS: f32 as float = 0.05;
    MAX_USUAL_NITS: f32 as float = 8.0;
    /// The histogram has thirds of a stop, over the range of a 16-bit float.
    DARKEST_STOP: f32 as float = -24.0;
    BINS_PER_STOP: f32 as float = 3.0;
    HISTOGRAM_BINS: u32 as int = 120;
    /// After the bins come the counts of places that show a well-exposed background, and a surface with no light.
    OPEN_SKY_WORD: u32 as int = HISTOGRAM_BINS;
    UNLIT_WORD: u32 as int = HISTOGRAM_BINS + 1;

    /// The side of the squares of the ground's texels that share one set of samples: of the sky, and of the lights.
    GROUND_SKY_SQUARE: u32 as int = 4;
    GROUND_LIGHTS_SQUARE: u32 as int = 2;
}
