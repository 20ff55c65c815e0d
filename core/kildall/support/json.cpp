#include "kildall/support/json.hpp"

#include "kildall/support/strings.hpp"

#define JSON_NO_IO
#include <nlohmann/json.hpp>

namespace kildall {
namespace {

const nlohmann::json& jsonAt(const void* node) {
  static const nlohmann::json missing;
  return node ? *static_cast<const nlohmann::json*>(node) : missing;
}

ErrorPlace placeOfByte(std::string_view text, std::size_t offset, const std::string& file) {
  const std::string_view before = text.substr(0, offset);
  const std::size_t lineStart = before.rfind('\n') + 1; // 0 if there is none
  const auto startsCharacter = [](char byte) { return (byte & 0xC0) != 0x80; };
  const std::string_view rest = text.substr(lineStart);
  return {file, static_cast<std::uint32_t>(1 + std::count(before.begin(), before.end(), '\n')),
          static_cast<std::uint32_t>(1 + std::count_if(before.begin() + lineStart, before.end(), startsCharacter)),
          std::string(rest.substr(0, rest.find('\n')))};
}

} // namespace

struct Json::Document {
  nlohmann::json root;
  ErrorKind kind;
  std::string file;
};

Json Json::parse(std::string_view text, ErrorKind kind, const std::string& file) {
  const auto refusal = [&](const std::string& what, std::string_view lead, ErrorPlace place) {
    return Error(kind, "malformed JSON: " + what.substr(what.find(lead) + lead.size(), 200), std::move(place));
  };
  try {
    const auto document = std::make_shared<Document>(Document{nlohmann::json::parse(text), kind, file});
    return {document, &document->root, ""};
  } catch (const nlohmann::json::parse_error& error) {
    throw refusal(error.what(), ": ", placeOfByte(text, error.byte == 0 ? 0 : error.byte - 1, file));
  } catch (const nlohmann::json::exception& error) {
    throw refusal(error.what(), "] ", {file});
  }
}

Json::operator bool() const { return !jsonAt(node_).is_null(); }
bool Json::isString() const { return jsonAt(node_).is_string(); }
bool Json::isNumber() const { return jsonAt(node_).is_number(); }
bool Json::isArray() const { return jsonAt(node_).is_array(); }
bool Json::isObject() const { return jsonAt(node_).is_object(); }

void Json::fail(const std::string& message) const {
  throw Error(document_->kind, path_.empty() ? message : path_ + ": " + message, {document_->file});
}

void Json::expected(const std::string& what) const {
  const nlohmann::json& node = jsonAt(node_);
  if (!node_) fail("expected " + what + ", but it is missing");
  if (node.is_structured()) fail("expected " + what + ", not an " + node.type_name());
  fail("expected " + what + ", not " + node.dump().substr(0, 60));
}

Json Json::operator[](std::string_view key) const {
  if (!isObject()) expected("an object");
  const auto& object = jsonAt(node_).get_ref<const nlohmann::json::object_t&>();
  const auto member = object.find(std::string(key));
  return {document_, member == object.end() ? nullptr : &member->second,
          (path_.empty() ? "" : path_ + ".") + std::string(key)};
}

std::vector<Json> Json::elements() const {
  if (!isArray()) expected("an array");
  std::vector<Json> result;
  for (const nlohmann::json& element : jsonAt(node_))
    result.push_back({document_, &element, path_ + "[" + std::to_string(result.size()) + "]"});
  return result;
}

std::vector<std::pair<std::string, Json>> Json::members() const {
  if (!isObject()) expected("an object");
  std::vector<std::pair<std::string, Json>> result;
  for (const auto& member : jsonAt(node_).get_ref<const nlohmann::json::object_t&>())
    result.emplace_back(member.first, (*this)[member.first]);
  return result;
}

void Json::allowOnly(std::span<const std::string_view> keys) const {
  if (!isObject()) expected("an object");
  for (const auto& member : jsonAt(node_).get_ref<const nlohmann::json::object_t&>()) {
    if (std::find(keys.begin(), keys.end(), member.first) != keys.end()) continue;
    const std::string nearest(nearestName(member.first, keys));
    (*this)[member.first].fail(nearest.empty() ? "unknown field; the fields are " + joined(keys)
                                               : "unknown field; did you mean '" + nearest + "'?");
  }
}

const std::string& Json::string() const {
  if (!isString()) expected("a string");
  return jsonAt(node_).get_ref<const std::string&>();
}

std::vector<std::string> Json::strings() const {
  std::vector<std::string> result;
  if (*this)
    for (const Json& element : elements()) result.push_back(element.string());
  return result;
}

bool Json::flag() const {
  if (*this && !jsonAt(node_).is_boolean()) expected("true or false");
  return *this && jsonAt(node_).get<bool>();
}

double Json::number() const {
  if (!isNumber()) expected("a number");
  return jsonAt(node_).get<double>();
}

std::uint64_t Json::natural(std::uint64_t max) const {
  const nlohmann::json& node = jsonAt(node_);
  if (!node.is_number_unsigned() || node.get<std::uint64_t>() > max)
    expected("a whole number from 0 to " + std::to_string(max));
  return node.get<std::uint64_t>();
}

Integer Json::integer() const {
  const nlohmann::json& node = jsonAt(node_);
  if (node.is_number_unsigned()) return node.get<std::uint64_t>();
  if (node.is_number_integer()) return node.get<std::int64_t>();
  if (const auto parsed = isString() ? Integer::parse(string()) : std::nullopt) return *parsed;
  expected("a whole number, or a string of its digits");
}

std::size_t Json::choice(std::span<const std::string_view> names) const {
  const auto found = isString() ? std::find(names.begin(), names.end(), string()) : names.end();
  if (found == names.end()) expected("one of " + joined(names));
  return static_cast<std::size_t>(found - names.begin());
}

void JsonWriter::separate() {
  if (std::exchange(followsKey_, false) || depth_ == 0) return;
  if (!isFirst_) text_ += ',';
  if (depth_ <= spreadDepth_)
    text_.append("\n").append(std::size_t{2} * depth_, ' ');
  else if (!isFirst_)
    text_ += ' ';
}

JsonWriter& JsonWriter::raw(std::string_view json) {
  separate();
  text_ += json;
  isFirst_ = false;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name).text_ += ": ";
  followsKey_ = true;
  return *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
  const auto isPlain = [](unsigned char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (!std::all_of(text.begin(), text.end(), isPlain))
    return raw(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
  raw("\"").text_.append(text) += '"';
  return *this;
}

JsonWriter& JsonWriter::value(const Integer& number) {
  constexpr std::int64_t largestExact = (std::int64_t{1} << 53) - 1;
  return number.abs() <= largestExact ? raw(number.toString()) : value(number.toString());
}

void JsonWriter::open(char bracket) {
  raw({&bracket, 1});
  ++depth_;
  isFirst_ = true;
}

JsonWriter& JsonWriter::close(char bracket) {
  if (depth_-- <= spreadDepth_ && !isFirst_) text_.append("\n").append(std::size_t{2} * depth_, ' ');
  text_ += bracket;
  isFirst_ = false;
  return *this;
}

} // namespace kildall
