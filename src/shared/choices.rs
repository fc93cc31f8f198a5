//! The settings' enums. A shader sees `Shading::BlinnPhong` as `SHADING_BLINN_PHONG`.

super::macros::choices! {
    Mode { Raster = "raster", Hybrid = "hybrid", Path = "path" }
    Pipeline {
        Deferred = "deferred", Tiled = "tiled", LightPrepass = "light-prepass", Forward = "forward",
        ForwardPlus = "forward-plus",
    }
    Shading {
        Pbr = "pbr", BlinnPhong = "blinn-phong", Phong = "phong", Gouraud = "gouraud", Lambert = "lambert",
        HalfLambert = "half-lambert",
    }
    Shadows { Pcss = "pcss", Pcf = "pcf", Hard = "hard", Vsm = "vsm", Msm = "msm", Sdf = "sdf", Off = "off" }
    AntiAliasing { Fxaa = "fxaa", Taa = "taa", Msaa = "msaa", Off = "off" }
    ToneMap {
        Neutral = "neutral", Agx = "agx", Aces = "aces", Reinhard = "reinhard", Exposure = "exposure", None = "none",
    }
    Sampling { Ggx = "ggx", Cosine = "cosine", Uniform = "uniform" }
    Tangents { File = "file", Mikktspace = "mikktspace", Derivatives = "derivatives" }
    Backend { Auto = "auto", Compute = "compute", Hardware = "hardware" }
    Gi { Auto = "auto", Off = "off", Traced = "traced", Voxels = "voxels", Sdf = "sdf", Radiosity = "radiosity" }
    Caustics { Auto = "auto", Off = "off", Photons = "photons" }
    Denoiser { Filter = "filter", Oidn = "oidn" }
    Background { Environment = "environment", Blurred = "blurred", Plain = "plain" }
    Surfaces { Shaded = "shaded", Normals = "normals", Checker = "checker", BackFaces = "back-faces" }
    When { Auto = "auto", On = "on", Off = "off" }
    Scramble { Owen = "owen", CranleyPatterson = "cranley-patterson" }
}
