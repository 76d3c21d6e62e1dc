#pragma once

#include <string>

namespace xqopt {

/// The text with a star for each byte of a password, as in `postgresql://ann:******@host/db`,
/// `...?sslpassword=******` and `host=db password=******`. A caret below it still points right.
std::string hide_passwords(std::string text);

}  // namespace xqopt
