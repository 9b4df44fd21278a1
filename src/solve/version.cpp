#include "gantry/solve.hpp"

const char* gantry::version() { return GANTRY_VERSION; }
