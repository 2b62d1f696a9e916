//! Tells a link that fails for our own library's sake from one that fails for the compiler's.

/// What begins the names of the helpers that the contest's tool chain has.
const HELPERS: [&str; 8] =
    ["__aeabi_", "__cxa_", "__gxx_", "_Unwind_", "__isoc", "__riscv_", "__aarch64_", "__libc_"];
/// The modes that end the names of libgcc's arithmetic, as in `__muldi3`.
const MODES: [&str; 6] = ["si", "di", "ti", "sf", "df", "tf"];
/// The functions of the C library that a compiler may well call.
const C_LIBRARY: &str = "aligned_alloc atexit atoi bzero ceil ceilf clock clock_gettime clone cos cosf exp expf \
    fabs fabsf fflush floor floorf fmaf fmod fmodf fprintf fputc fputs fread fwrite getc gettimeofday log logf \
    memchr mmap munmap posix_memalign pow powf putc qsort raise read realloc sbrk sched_yield setvbuf sin sinf \
    snprintf sprintf sqrt sqrtf stderr stdin stdout strcmp strcpy sysconf time usleep wait waitpid write";

/// A symbol that the link lacks, which the contest's libraries have and the program does not name.
pub fn lacking_helper<'a>(messages: &'a str, source: &str) -> Option<&'a str> {
    let is_arithmetic = |name: &str| {
        let stem = name.trim_end_matches(char::is_numeric);
        name.starts_with("__")
            && stem[2..].chars().all(char::is_lowercase)
            && MODES.iter().any(|own| stem.ends_with(own))
    };
    let is_helper = |name: &&str| {
        HELPERS.iter().any(|own| name.starts_with(own))
            || name.starts_with("pthread_")
            || is_arithmetic(name)
            || C_LIBRARY.split_whitespace().any(|own| own == *name)
    };
    let is_own = |name: &&str| {
        source.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *name)
    };
    let undefined =
        messages.lines().filter_map(|line| Some(line.split_once("undefined symbol: ")?.1.trim()));
    undefined.filter(is_helper).find(|name| !is_own(name))
}
