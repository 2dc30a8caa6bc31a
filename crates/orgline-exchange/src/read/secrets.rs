//! What must never enter the log, which keeps everything for good: credentials, and traces of signing in.

use crate::text::squeeze;
use serde_json::Value;

/// Whether a column or key of this name is dropped.
pub(super) fn is_secret(name: &str) -> bool {
    const ANYWHERE: &str = "password passwd passphrase passwort kennwort motdepasse contraseña pwd token apikey \
        privatekey secretkey credential lastlogin lastlogon lastsignin lastmfa loginscount logincount loginip \
        密码 密碼 口令 令牌 密钥 最后登录 最近登录 上次登录 登录次数 登录ip";
    const AT_THE_END: &str = "secret secrets lastip";
    const WHOLE: &str = "pass pw pin salt oauth browser device useragent unionid openid signedup registersource \
        sendsmscount sendsmslimitcount";
    let name = squeeze(name);
    ANYWHERE.split_whitespace().any(|word| name.contains(word))
        || AT_THE_END.split_whitespace().any(|word| name.ends_with(word))
        || WHOLE.split_whitespace().any(|word| name == word)
}

/// Drops the secret keys at any depth.
pub(super) fn scrub(value: &mut Value) {
    let mut stack = vec![value];
    while let Some(value) = stack.pop() {
        match value {
            Value::Array(items) => stack.extend(items),
            Value::Object(keys) => {
                keys.retain(|key, _| !is_secret(key));
                stack.extend(keys.values_mut());
            }
            _ => {}
        }
    }
}
