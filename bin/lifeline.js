// Loaded into the Node that the launcher hands over to. If the launcher is killed, this process must not fly on alone.
process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.channel?.unref();
