#include "text/xml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <sstream>

#include "text/limits.hpp"

namespace gantry {
namespace {

std::string declared_encoding(std::string_view bytes) {
  const std::string_view declaration = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t key = declaration.find("encoding");
  if (!declaration.starts_with("<?xml") || key == std::string_view::npos) return {};
  const std::vector<std::string_view> words = split(declaration.substr(key), "=\"' ");
  // A declaration outlives a change of encoding, and Unicode shows without it.
  return words.size() < 2 || lower(words[1]).starts_with("utf") ? "" : std::string(words[1]);
}

const char* closer_of(std::string_view tag) {
  if (tag.starts_with("<!--")) return "-->";
  return tag.starts_with("<![CDATA[") ? "]]>" : ">";
}

struct PrefixRemover : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    if (const char* colon = std::strchr(node.name(), ':')) node.set_name(std::string(colon + 1).c_str());
    return true;
  }
};

}  // namespace

Text decode_xml(std::string origin, std::string_view bytes, const std::string& encoding) {
  return decode_text(std::move(origin), bytes, encoding.empty() ? declared_encoding(bytes) : encoding);
}

/// Looks at the tags alone, so that nothing is spent on a document that would take too much.
void XmlDocument::require_modest(std::string_view part) const {
  int depth = 0;
  int elements = 0;
  for (std::size_t at = 0; (at = part.find('<', at)) != std::string_view::npos;) {
    const std::string_view tag = part.substr(at);
    const std::size_t end = tag.find(closer_of(tag));
    if (tag.starts_with("<!DOCTYPE") || tag.starts_with("<!ENTITY")) {
      fail_at(at, "the XML declares a document type or entities, which no schedule or workbook needs");
    }
    if (end == std::string_view::npos) return;  // The parser reports it.
    if (tag[1] == '/') {
      depth = std::max(0, depth - 1);
    } else if (++elements > limits::kXmlElements) {
      fail_at(at, fmt::format("the XML has more elements than the limit of {}", limits::kXmlElements));
    } else if (tag[1] != '?' && tag[1] != '!' && tag[end - 1] != '/' && ++depth > limits::kXmlDepth) {
      fail_at(at, fmt::format("the XML is nested deeper than the limit of {}", limits::kXmlDepth));
    }
    at += end;
  }
  if (std::ranges::count(part, '=') > limits::kXmlElements) fail_at(0, "the XML has too many attributes");
}

pugi::xml_node XmlDocument::parse(std::string_view part) {
  part_offset_ = part.data() - text_.content.data();
  require_modest(part);
  constexpr unsigned kOptions = pugi::parse_default | pugi::parse_embed_pcdata | pugi::parse_ws_pcdata_single;
  const pugi::xml_parse_result parsed = document_.load_buffer(part.data(), part.size(), kOptions, pugi::encoding_utf8);
  if (!parsed) {
    const bool at_end = part.find('<', parsed.offset + 1) == std::string_view::npos;
    fail_at(parsed.offset,
            fmt::format("not valid XML: {}{}", lower(parsed.description()), at_end ? "; is the file truncated?" : ""));
  }
  PrefixRemover remover;
  document_.traverse(remover);
  return document_.document_element();
}

void XmlDocument::fail_at(std::size_t offset, const std::string& cause) const {
  const std::string_view before = std::string_view(text_.content).substr(0, part_offset_ + offset);
  text_.fail(1 + static_cast<int>(std::ranges::count(before, '\n')), cause);
}

void XmlDocument::fail(pugi::xml_node node, const std::string& cause) const {
  fail_at(std::max<std::ptrdiff_t>(0, node.offset_debug()), cause);
}

std::optional<double> XmlDocument::number(pugi::xml_node parent, const char* child) const {
  const std::string_view text = child_text(parent, child);
  if (text.empty()) return std::nullopt;
  const auto value = parse_number(text);
  if (!value) fail(parent.child(child), fmt::format("{}: {} is not a number", child, quote(text)));
  return value;
}

int XmlDocument::whole(pugi::xml_node parent, const char* child, int otherwise) const {
  const double value = number(parent, child).value_or(otherwise);
  if (const std::string fault = count_fault(std::abs(value), INT32_MAX); !fault.empty()) {
    fail(parent.child(child), fmt::format("{}: {}", child, fault));
  }
  return static_cast<int>(value);
}

std::string_view child_text(pugi::xml_node parent, const char* child) { return trim(parent.child(child).text().get()); }

bool child_flag(pugi::xml_node parent, const char* child, bool otherwise) {
  const std::string_view text = child_text(parent, child);
  return text.empty() ? otherwise : text == "1" || lower(text) == "true";
}

std::string xml_safe(std::string_view text) {
  std::string safe(text);
  std::erase_if(safe, [](unsigned char letter) { return letter < ' ' && letter != '\n' && letter != '\t'; });
  for (const std::string_view banned : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"})
    safe = replaced(safe, banned, "");  // U+FFFE and U+FFFF
  return safe;
}

pugi::xml_node add_element(pugi::xml_node parent, const char* name, std::string_view text) {
  const pugi::xml_node element = parent.append_child(name);
  element.text().set(xml_safe(text).c_str());
  return element;
}

std::string format_xml(const pugi::xml_document& document) {
  std::ostringstream text;
  text << "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
  document.save(text, "\t", pugi::format_indent | pugi::format_no_declaration, pugi::encoding_utf8);
  return std::move(text).str();
}

}  // namespace gantry
