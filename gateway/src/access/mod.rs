//! Who is let in: accounts, tablets and MQTT devices.

mod authenticator;
mod command;
mod denied;
mod logins;
mod register;
mod secret;
mod store;
mod tickets;
mod verified;

pub use self::authenticator::{Authenticator, Credential};
pub use self::command::AccessCommand;
pub use self::denied::Denied;
pub use self::logins::{LOGIN_LIFE, Login as OpenLogin, LoginChange};
pub use self::register::Register;
pub use self::secret::{digest, hash_password, new_token};
pub use self::store::{FILE_NAME as ACCESS_FILE, Store};
