#define FLATSAT_STARTUP
#include "flatsat_chip.h"
