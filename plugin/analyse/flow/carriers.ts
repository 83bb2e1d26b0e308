// The values of the runtime's own that have steps. The globals that are steps are in the table.

/** What these methods give has steps of its own, as a runner or a job has, or is one. */
export const CARRIER_METHODS: ReadonlySet<string> = new Set(['with', 'use', 'start', 'tunnel', 'bind']);

/** The globals that give a runner. */
export const RUNNER_MAKERS: ReadonlySet<string> = new Set(['ssh', 'docker', 'kube']);
