//! Enums that are not settings. A shader sees `Queue::Suns` as `QUEUE_SUNS`.

halation_shared::enums! {
    enums_glsl:

    /// The queues that traced rays are sorted into: those that escaped or hit an emitter, those whose hit may lie in a
    /// caustic, and those that hit each kind of material.
    Found { Light, Caustic, Matte, Glossy, Layered }

    /// How an inspected image's values become colours. The last two are for the host to read, and not to be seen.
    Ramp { Raw, Color, Grey, Radiance, Normals, Depth, Distance, Signed, Unbounded, Index, Values, Places }

    /// The queues that shading fills: paths that go on, shadow rays toward each kind of light, and paths that end in
    /// the light cache. `Environment` is sampled by its brightness, and `Sky` is the same light sampled by the guide.
    Queue { Paths, Suns, Lamps, Environment, Emitters, Sky, Cache }

    /// What light is gathered for: cells of the light cache, or pixels.
    Gather { Cells, Pixels }
}
