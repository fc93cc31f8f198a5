// The layout of the tiles' light lists: for each, its count of rich lamps, its count of all, then their indices.
#ifndef TILES_GLSL
#define TILES_GLSL

#include "lib/view.glsl"

const int TILE_SIZE = 16, TILE_CAPACITY = 254;

uniform utextureBuffer tileLights;

int tileWord(int at) { return int(texelFetch(tileLights, at).x); }

int tileStart(ivec2 tile) { return (tile.y * ((int(view.size.x) + TILE_SIZE - 1) / TILE_SIZE) + tile.x) * (TILE_CAPACITY + 2); }

#endif
