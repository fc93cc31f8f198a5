//! Has no code. Naming it beside `shaderc` brings in the libraries that its `build.rs` lists.
