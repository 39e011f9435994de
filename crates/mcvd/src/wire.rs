//! Public types as bytes, for a cluster, without making their form on the wire public too.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::names::text;
use crate::outcome::{Counted, Estimate, Method, Rate, Stop};
use crate::receiver::Threshold;

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data")
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Ok(value),
        _ => refuse!(
            "a message between the machines cannot be read; install one build of mcvd on all"
        ),
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Wire(#[serde(with = "Fields")] pub Estimate);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Estimate")]
struct Fields {
    ber: Rate,
    wer: Rate,
    #[serde(with = "text")]
    method: Method,
    #[serde(with = "text")]
    stop: Stop,
    counted: Option<Counted>,
    seconds: f64,
    #[serde(with = "optional_text")]
    threshold: Option<Threshold>,
    warning: Option<String>,
}

pub(crate) mod optional_text {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::receiver::Threshold;

    pub fn serialize<S: Serializer>(value: &Option<Threshold>, to: S) -> Result<S::Ok, S::Error> {
        value.as_ref().map(Threshold::to_string).serialize(to)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Option<Threshold>, D::Error> {
        Option::<String>::deserialize(from)?
            .map(|text| text.parse().map_err(Error::custom))
            .transpose()
    }
}
