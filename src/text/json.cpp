#include "text/json.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "gantry/errors.hpp"
#include "text/limits.hpp"

namespace gantry {
namespace {

/// A first pass that builds nothing, so that a hostile file is refused before it costs memory.
class JsonScreen final : public nlohmann::json_sax<Json> {
 public:
  explicit JsonScreen(const Text& text) : text_(text) {}

  bool null() override { return step(); }
  bool boolean(bool /*value*/) override { return step(); }
  bool number_integer(number_integer_t /*value*/) override { return step(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return step(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return step(); }
  bool string(string_t& /*value*/) override { return step(); }
  bool binary(binary_t& /*value*/) override { return step(); }
  bool start_object(std::size_t /*size*/) override { return enter(); }
  bool start_array(std::size_t /*size*/) override { return enter(); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }

  bool key(string_t& key) override {
    Level& level = levels_.back();
    level.key = key;
    if (!level.keys.insert(key).second) fail("the key is repeated");
    if (level.keys.size() > limits::kJsonKeys) fail(fmt::format("more than {} keys in one object", limits::kJsonKeys));
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/, const Json::exception& error) override {
    const std::string_view before = std::string_view(text_.content).substr(0, position);
    std::string cause = error.what();
    cause.erase(0, cause.find(cause.find(" - ") == std::string::npos ? "] " : "- ") + 2);
    if (position > text_.content.size()) cause = "the file ends too early; is it truncated?";
    text_.fail(1 + static_cast<int>(std::ranges::count(before, '\n')), "not valid JSON: " + cause.substr(0, 200));
  }

 private:
  struct Level {
    std::set<std::string> keys;
    std::string key;
    std::size_t index = 0;
  };

  bool step() {
    if (!levels_.empty()) ++levels_.back().index;
    return true;
  }
  bool enter() {
    if (levels_.size() == limits::kJsonDepth)
      fail(fmt::format("nested deeper than the limit of {}", limits::kJsonDepth));
    levels_.emplace_back();
    return true;
  }
  bool leave() {
    levels_.pop_back();
    return step();
  }

  [[noreturn]] void fail(const std::string& cause) const {
    std::string path;
    for (const Level& level : levels_) {
      path += level.keys.empty() ? fmt::format("[{}]", level.index) : (path.empty() ? "" : ".") + level.key;
    }
    throw InputError(fmt::format("{}: {}: {}", text_.origin, path, cause));
  }

  const Text& text_;
  std::vector<Level> levels_;
};

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t index = 1; index < row.size(); ++index) {
      const std::size_t replaced = diagonal + (letter == to[index - 1] ? 0 : 1);
      diagonal = std::exchange(row[index], std::min({replaced, row[index] + 1, row[index - 1] + 1}));
    }
  }
  return row.back();
}

std::string one_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::string element_lines(const Json& list, const std::string& indent) {
  if (!list.is_array() || list.empty() || !list.front().is_object()) return one_line(list);
  std::string text;
  for (const Json& element : list)
    text += fmt::format("{}\n{} {}", text.empty() ? '[' : ',', indent, one_line(element));
  return text + "\n" + indent + "]";
}

}  // namespace

Json parse_json(const Text& text) {
  JsonScreen screen(text);
  Json::sax_parse(text.content, &screen);
  return Json::parse(text.content);
}

std::string format_json(const Json& json) {
  if (!json.is_object() || json.empty()) return element_lines(json, "") + "\n";
  std::string text;
  for (const auto& [key, value] : json.items()) {
    text += fmt::format("{}\n {}: {}", text.empty() ? '{' : ',', one_line(key), element_lines(value, " "));
  }
  return text + "\n}\n";
}

Json json_number(double value) {
  return value == std::floor(value) && std::abs(value) < 1e18 ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

void set_unless_empty(Json& json, const char* key, const std::string& text) {
  if (!text.empty()) json[key] = text;
}

void JsonPlace::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}: {}: {}", *origin_, path_.empty() ? "top level" : path_, cause));
}

void JsonPlace::require(bool holds, const char* expected) const {
  if (!holds) fail(fmt::format("expected {}, found {}", expected, quote(one_line(*value_))));
}

JsonPlace JsonPlace::member(const std::string& key, const Json& value) const {
  return {value, *origin_, path_.empty() ? key : path_ + "." + key};
}

void JsonPlace::allow_keys(std::initializer_list<std::string_view> keys) const {
  require(value_->is_object(), "an object");
  for (const auto& entry : value_->items()) {
    if (std::ranges::find(keys, entry.key()) != keys.end()) continue;
    const std::string typed = lower(entry.key().substr(0, 40));
    const auto nearest =
        *std::ranges::min_element(keys, {}, [&](std::string_view key) { return edit_distance(typed, key); });
    fail(edit_distance(typed, nearest) <= 3
             ? fmt::format("unknown key {}; did you mean '{}'?", quote(entry.key()), nearest)
             : fmt::format("unknown key {}; the keys here are {}", quote(entry.key()), fmt::join(keys, ", ")));
  }
}

void JsonPlace::require_known_format() const {
  if (const auto format = find("format"); format && format->number() != kFormat) {
    format->fail(fmt::format("this release reads format {}, not {}", kFormat, format->number()));
  }
}

std::optional<JsonPlace> JsonPlace::find(const std::string& key) const {
  require(value_->is_object(), "an object");
  const auto found = value_->find(key);
  if (found == value_->end() || found->is_null()) return std::nullopt;
  return member(key, *found);
}

JsonPlace JsonPlace::operator[](const std::string& key) const {
  const auto found = find(key);
  if (!found) fail(fmt::format("the key '{}' is missing", key));
  return *found;
}

std::vector<JsonPlace> JsonPlace::elements() const {
  require(value_->is_array(), "a list");
  std::vector<JsonPlace> places;
  for (const Json& element : *value_)
    places.emplace_back(element, *origin_, fmt::format("{}[{}]", path_, places.size()));
  return places;
}

std::vector<std::pair<std::string, JsonPlace>> JsonPlace::members() const {
  require(value_->is_object(), "an object");
  std::vector<std::pair<std::string, JsonPlace>> places;
  for (const auto& entry : value_->items()) places.emplace_back(entry.key(), member(entry.key(), entry.value()));
  return places;
}

std::string JsonPlace::text() const {
  require(value_->is_string(), "text");
  return value_->get<std::string>();
}

std::string JsonPlace::id() const { return value_->is_number_integer() ? value_->dump() : text(); }

double JsonPlace::number() const {
  require(value_->is_number(), "a number");
  return value_->get<double>();
}

int JsonPlace::count(int most) const {
  if (const std::string fault = count_fault(number(), most); !fault.empty()) fail(fault);
  return static_cast<int>(number());
}

int JsonPlace::choice(std::span<const char* const> names) const {
  const auto found = std::ranges::find(names, lower(text()), lower);
  if (found == names.end()) fail(fmt::format("{} is not one of {}", quote(text()), fmt::join(names, ", ")));
  return static_cast<int>(found - names.begin());
}

std::vector<JsonPlace> JsonPlace::list(const std::string& key) const {
  const auto found = find(key);
  return found ? found->elements() : std::vector<JsonPlace>();
}

std::string JsonPlace::text_at(const std::string& key) const {
  const auto found = find(key);
  return found ? found->text() : "";
}

bool JsonPlace::flag() const {
  require(value_->is_boolean(), "true or false");
  return value_->get<bool>();
}

}  // namespace gantry
