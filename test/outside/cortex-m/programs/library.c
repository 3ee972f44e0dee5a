// Library calls, floats and branches, as flight code mixes them.
#include <math.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef ROUNDS
#define ROUNDS 6
#endif

static uint32_t seed = 1;
static uint32_t draw(void) { return seed = seed * 1664525 + 1013904223; }
static int compare(const void *a, const void *b) { return (*(int *)a > *(int *)b) - (*(int *)a < *(int *)b); }

static uint16_t crc16(const uint8_t *bytes, size_t length) {
  uint16_t crc = 0xffff;
  while (length--) {
    crc ^= *bytes++ << 8;
    for (int bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
  }
  return crc;
}

static void turn(float q[4], const float rate[3], float step) {
  float w = q[0], x = q[1], y = q[2], z = q[3];
  q[0] -= step * (x * rate[0] + y * rate[1] + z * rate[2]);
  q[1] += step * (w * rate[0] + y * rate[2] - z * rate[1]);
  q[2] += step * (w * rate[1] + z * rate[0] - x * rate[2]);
  q[3] += step * (w * rate[2] + x * rate[1] - y * rate[0]);
  float size = sqrtf(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  for (int each = 0; each < 4; each++) q[each] /= size;
}

static jmp_buf way_out;
static int descend(int depth) {
  if (depth == 0) longjmp(way_out, 7);
  return descend(depth - 1) + depth;
}

int main(void) {
  static float q[4] = {1, 0, 0, 0};
  static char text[400];
  for (volatile int round = 0; round < ROUNDS; round++) {
    int *numbers = malloc(500 * sizeof(int));
    for (int each = 0; each < 500; each++) numbers[each] = draw();
    qsort(numbers, 500, sizeof(int), compare);
    for (int each = 0; each < 300; each++) turn(q, (float[]){sinf(each * 0.1f), cosf(each * 0.07f), atan2f(q[1], q[2])}, 0.01f);
    double anomaly = round;
    for (int each = 0; each < 10; each++) anomaly -= (anomaly - 0.3 * sin(anomaly) - round * 0.1) / (1 - 0.3 * cos(anomaly));
    int64_t wide = (int64_t)numbers[3] * numbers[400] / (numbers[250] | 1);
    int way = setjmp(way_out);
    if (!way) descend(20);
    snprintf(text, sizeof text, "%d %04x %.9g %.9g %.17g %lld %g %g %d", round, crc16((uint8_t *)numbers, 2000), q[0], q[3],
             anomaly, wide, logf(-(float)round), expf(20.0f * round), way);
    if (round < 6 || round == ROUNDS - 1) printf("%s %g\n", text, strtod(strchr(text, '.') - 1, NULL));
    free(numbers);
  }
  return 0;
}
