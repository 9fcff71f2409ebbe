//! Keeps other sites' pages out. They can reach a loopback port through the user's browser.

use hyper::header::{CONTENT_TYPE, HOST, ORIGIN};
use hyper::{HeaderMap, Request};

/// Headers for every response: the page loads nothing from elsewhere, and nobody else embeds it.
pub const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

/// Whether a request names this machine, and comes from no other site's page.
///
/// A foreign name that resolves to 127.0.0.1 shows in `Host`. Its port is free, since a tunnel may change it.
pub fn is_local<B>(request: &Request<B>) -> bool {
    let mut hosts = request.headers().get_all(HOST).iter();
    let (Some(Ok(host)), None) = (hosts.next().map(|host| host.to_str()), hosts.next()) else { return false };
    let name = host.split_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
        && request.uri().authority().is_none_or(|authority| authority == host)
        && request.headers().get_all(ORIGIN).iter().all(|origin| *origin == format!("http://{host}"))
}

/// No form can send this type, and no foreign script without a leave that is never given.
pub fn is_json(headers: &HeaderMap) -> bool {
    let kind = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()?.split(';').next());
    kind.is_some_and(|kind| kind.trim().eq_ignore_ascii_case("application/json"))
}
