#include "runtime/base/passwords.h"

#include <algorithm>

namespace xqopt {
namespace {

constexpr std::string_view kEndOfAddress = " \t\n\"'";

void put_stars(std::string& text, size_t begin, size_t end) {
  end = std::min(end, text.size());
  if (begin < end) text.replace(begin, end - begin, end - begin, '*');
}

/// `user:password@` after a scheme. A path in normal form has lost one of the two slashes.
void hide_in_authority(std::string& text) {
  for (size_t at = 0; (at = text.find(":/", at)) != std::string::npos;) {
    const size_t user = text.find_first_not_of('/', at + 1);
    at = text.find_first_of(kEndOfAddress, user);
    if (user == std::string::npos) return;
    const std::string_view rest = std::string_view(text).substr(user, at - user);
    const size_t colon = rest.find(':');
    const size_t host = rest.rfind('@');
    if (host != std::string_view::npos && colon < std::min(host, rest.find('/'))) {
      put_stars(text, user + colon + 1, user + host);
    }
  }
}

/// `password=` counts only beside other parts of an address: a query may well compare an attribute
/// of that name.
void hide_in_options(std::string& text) {
  constexpr std::string_view kKey = "password=";
  constexpr std::string_view kSigns[] = {"://",   "postgresql:/", "postgres:/",
                                         "host=", "dbname=",      " user="};
  for (size_t at = 0; (at = text.find(kKey, at)) != std::string::npos;) {
    const bool is_attribute = at > 0 && text[at - 1] == '@';
    at += kKey.size();
    const auto is_there = [&](std::string_view sign) { return text.find(sign) != text.npos; };
    if (is_attribute || text[at] == '"' || std::ranges::none_of(kSigns, is_there)) continue;
    put_stars(text, at,
              text[at] == '\'' ? text.find('\'', at + 1) : text.find_first_of(kEndOfAddress, at));
  }
}

}  // namespace

std::string hide_passwords(std::string text) {
  hide_in_authority(text);
  hide_in_options(text);
  return text;
}

}  // namespace xqopt
