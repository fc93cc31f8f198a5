#ifndef TUNE_GLSL
#define TUNE_GLSL
layout(std140) uniform TuneBlock { vec4 words[8]; } tuning;
#define tune(k, v) (tuning.words[(k) / 4][(k) % 4] >= 0.0 ? tuning.words[(k) / 4][(k) % 4] : (v))
#endif
