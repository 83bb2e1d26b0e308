/** What a file does with the command line, as far as its source shows. */
export interface Outline {
  /** What it loads. `.` stands for what is known only at run time. */
  imports: string[];
  /** A name is absent where it is computed. */
  tasks: Array<{name?: string; description?: string; hasParameters: boolean}>;
  hasStages: boolean;
  readsArguments: boolean;
  parts: Part[];
}

/** Code that matters only if its task is named, or its variable is used. With neither, it is the rest of the file. */
export interface Owner {
  /** Empty where the name is computed. */
  task?: string;
  variable?: string;
}

export interface Part extends Owner {
  /** The variables and properties that it uses. */
  mentions: string[];
  /** The flags that it spells out, apart from those that it gives to commands. */
  spelled: string[];
  /** The flags of which it only asks whether they are there. */
  switches: string[];
  /** The words by which it could read a parser's result, in lower case and without `-` and `_`. */
  named: string[];
  callsParser: boolean;
  /** It hands `argv` to a command, from this index on. */
  handsOnFrom?: number;
}
