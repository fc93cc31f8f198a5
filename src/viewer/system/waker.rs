//! How other threads get the window's attention.

use std::sync::Arc;

/// Makes the window's thread look for news. Any thread may call it.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;
