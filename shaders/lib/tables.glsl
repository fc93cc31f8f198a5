// Read-only tables. They are texel buffers, which a CPU reads twice as fast, unless the device's are too small.
#ifndef TABLES_GLSL
#define TABLES_GLSL

#pragma build_option(STORAGE_TABLES)

#ifdef STORAGE_TABLES
#define FLOAT_TABLE(name) layout(std430) readonly buffer name##Table { vec4 words[]; } name
#define UINT_TABLE(name) layout(std430) readonly buffer name##Table { uvec4 words[]; } name
#define WORD_TABLE(name) layout(std430) readonly buffer name##Table { uint words[]; } name
#define tableRow(table, at) table.words[at]
#define tableWord(table, at) table.words[at]
#else
// Rows of four floats, rows of four words, and single words.
#define FLOAT_TABLE(name) uniform textureBuffer name
#define UINT_TABLE(name) uniform utextureBuffer name
#define WORD_TABLE(name) uniform utextureBuffer name
#define tableRow(table, at) texelFetch(table, at)
#define tableWord(table, at) texelFetch(table, at).x
#endif

#endif
