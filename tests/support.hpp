#pragma once

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
using Catch::Approx;
#else
#include <catch2/catch.hpp>
#endif

#include "formats/json/result_json.hpp"
#include "formats/project_formats.hpp"
#include "gantry/solve.hpp"
#include "text/files.hpp"

namespace gantry::testing {

inline std::filesystem::path source_file(const std::string& name) {
  return std::filesystem::path(GANTRY_SOURCE_DIR) / name;
}

inline std::string seed_file(const std::string& name) { return read_file(source_file("tests/fuzz/seeds/" + name)); }

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

inline Project project_in(const std::string& name, std::string_view bytes, const ProjectOverrides& overrides = {}) {
  std::vector<std::string> notes;
  return parse_project(name, bytes, overrides, notes);
}

/// Requires an `InputError` whose message holds each of the words.
inline void require_refusal(const std::function<void()>& action, std::initializer_list<const char*> words) {
  std::string message = "nothing was thrown";
  try {
    action();
  } catch (const InputError& error) {
    message = error.what();
  }
  for (const char* word : words) {
    CAPTURE(message, word);
    CHECK(message.find(word) != std::string::npos);
  }
}

/// A result without what may differ between equal runs.
inline std::string essence(Result result) {
  result.seconds = 0;
  result.work = {result.work.batches};
  result.backend.clear();
  result.device.reset();
  return to_json(result);
}

}  // namespace gantry::testing
