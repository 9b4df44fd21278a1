#include <cstdlib>

#include "tests/fuzz/parsers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const parser = std::getenv("GANTRY_PARSER");
  gantry::testing::feed_parser(parser == nullptr ? "json" : parser, {reinterpret_cast<const char*>(data), size});
  return 0;
}
