#pragma once

#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "text/text.hpp"

namespace gantry {

/// Decodes XML by its byte-order mark, or as UTF-8, or by `encoding`, or else by its own declaration.
Text decode_xml(std::string origin, std::string_view bytes, const std::string& encoding = {});

/// Parsed XML whose faults name their line. Namespace prefixes are dropped. The text must outlive it.
class XmlDocument {
 public:
  explicit XmlDocument(const Text& text) : text_(text) {}
  /// Parses all of the text, or a part of it that is one element, in place of what it held. Throws `InputError` for
  /// bad syntax, a document type, and nesting or a number of elements past the limit.
  pugi::xml_node parse(std::string_view part);

  [[noreturn]] void fail(pugi::xml_node node, const std::string& cause) const;
  /// A child's number; nothing when the child is absent or empty.
  [[nodiscard]] std::optional<double> number(pugi::xml_node parent, const char* child) const;
  [[nodiscard]] int whole(pugi::xml_node parent, const char* child, int otherwise) const;

 private:
  [[noreturn]] void fail_at(std::size_t offset, const std::string& cause) const;
  void require_modest(std::string_view part) const;

  const Text& text_;
  std::size_t part_offset_ = 0;
  pugi::xml_document document_;
};

std::string_view child_text(pugi::xml_node parent, const char* child);
bool child_flag(pugi::xml_node parent, const char* child, bool otherwise = false);

/// Without the characters that XML cannot hold.
std::string xml_safe(std::string_view text);
/// Adds an element that holds this text.
pugi::xml_node add_element(pugi::xml_node parent, const char* name, std::string_view text);
std::string format_xml(const pugi::xml_document& document);

}  // namespace gantry
