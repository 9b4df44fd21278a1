#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gantry {

/// Counts what a reader could not carry over whole, so that each kind gets one note with an example.
class Tally {
 public:
  /// `kind` says what the cases are and what was done with them.
  void add(std::string_view kind, std::string_view example);
  void write_notes(const std::string& origin, std::vector<std::string>& notes) const;

 private:
  struct Entry {
    std::string kind, example;
    int count = 0;
  };
  std::vector<Entry> entries_;
};

}  // namespace gantry
