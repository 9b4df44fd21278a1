#pragma once

#include <initializer_list>
#include <nlohmann/json.hpp>
#include <optional>
#include <span>

#include "text/text.hpp"

namespace gantry {

using Json = nlohmann::ordered_json;

/// The version of every file format that Gantry writes.
inline constexpr int kFormat = 1;

/// Throws `InputError` for bad syntax, a repeated key, or nesting past the limit.
Json parse_json(const Text& text);

/// Indented, with each element of a top-level list on a line of its own.
std::string format_json(const Json& json);

/// A whole number without a decimal point; any other as it is.
Json json_number(double value);

void set_unless_empty(Json& json, const char* key, const std::string& text);

/// A value together with its place in a file. Each accessor throws an `InputError` that names the place.
class JsonPlace {
 public:
  JsonPlace(const Json& value, const std::string& origin, std::string path = {})
      : value_(&value), origin_(&origin), path_(std::move(path)) {}

  [[noreturn]] void fail(const std::string& cause) const;
  [[nodiscard]] const std::string& path() const { return path_; }
  /// The file and the path, for a message that is made later.
  [[nodiscard]] std::string whereabouts() const { return *origin_ + ": " + path_; }
  [[nodiscard]] const Json& value() const { return *value_; }

  /// Refuses any other key, and suggests the nearest of these.
  void allow_keys(std::initializer_list<std::string_view> keys) const;
  /// Refuses a "format" that this release does not know.
  void require_known_format() const;

  /// A null counts as absent.
  [[nodiscard]] std::optional<JsonPlace> find(const std::string& key) const;
  JsonPlace operator[](const std::string& key) const;
  [[nodiscard]] std::vector<JsonPlace> elements() const;
  [[nodiscard]] std::vector<std::pair<std::string, JsonPlace>> members() const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string id() const;  ///< Text or a whole number.
  [[nodiscard]] double number() const;
  [[nodiscard]] int count(int most) const;
  [[nodiscard]] bool flag() const;
  /// The index of its text among `names`, in any letter case.
  [[nodiscard]] int choice(std::span<const char* const> names) const;

  // For keys that may be absent, and then give nothing.
  [[nodiscard]] std::vector<JsonPlace> list(const std::string& key) const;
  [[nodiscard]] std::string text_at(const std::string& key) const;

 private:
  void require(bool holds, const char* expected) const;
  [[nodiscard]] JsonPlace member(const std::string& key, const Json& value) const;

  const Json* value_;
  const std::string* origin_;
  std::string path_;
};

}  // namespace gantry
