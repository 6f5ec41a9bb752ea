// An angle in degrees picks one of six colours. A tiny negative angle wraps round to 360 itself.
#include <math.h>

static const unsigned palette[6] = { 0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff };

static unsigned colour(float degrees) {
    if (degrees < 0) degrees += 360;
    int sector = (int)(degrees / 60);
    return palette[sector];
}

// expect refuted
void claim(float degrees) {
    if (fabsf(degrees) <= 180) colour(degrees);
}
