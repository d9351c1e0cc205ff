// Loaded into a tick with --import, so that an hour of cron takes minutes: the clock starts at BENCH_NOW.
const realNow = Date.now;
const offset = Number(process.env.BENCH_NOW) - realNow();

Date.now = () => realNow() + offset;
