// A host is a program that runs an agent, such as Claude Code. All that is known of one is its `Host`: a file or a
// folder here, listed in hosts.ts. The server, the hook and setup ask that value, and name no host themselves.
// This folder is bundled into the hook, so it stays light: it imports only the workspace and the core.
import type { Intent, Rule } from '../workspace/access/rules.js';
import type { Format } from '../workspace/encoding/encoding.js';
import type { Prompt } from '../workspace/state/call-notes.js';
import type { Dialect, Fields, HookEvent } from './dialect.js';
import type { HookOptions } from './hook-flags.js';
import type { Json, JsonObject } from './json.js';

export const SERVER_NAME = 'hashline';
/** The folder of the plugin that install writes. All in it is ours. */
export const MOD_NAME: string = `${SERVER_NAME}-lean`;
/** Install gives every server this option. A program that starts its own gets every line that it asks for. */
export const LEAN = '--lean';

export interface Host extends HostAtWork, HostSetup {}

/** What the server and the hook ask. */
export interface HostAtWork {
  /** For `--host`. */
  readonly name: string;

  // Replies

  /** Matches the `clientInfo.name` that it gives the server. */
  readonly client?: RegExp;
  readonly limits?: Limits;
  /** Of PNG, JPEG, GIF and WebP, the media types that its model does not take. */
  readonly refusedImages?: readonly string[];
  /** The name by which its model calls one of the server's tools. */
  toolName(tool: string): string;

  /** Arguments that it adds to every call, and that mean nothing to the server. */
  readonly addedArguments?: readonly string[];

  // Access

  /** Whether this absolute path is its configuration, through which an agent could run code. No tool writes it. */
  isConfig(file: string): boolean;
  /** The user's own folders and files, which may have any name, with the one by which `isConfig` knows each. */
  userConfig?(): { readonly path: string; readonly usualName: string }[];
  /** The user's rules on files. Those of `deny` hold whichever host is connected. */
  rules?(list: RuleList, places: RulePlaces): Rule[];
  /** What its own tools may not open. These hold only while it is the one connected. `tool` may be `""`. */
  ownRules?(places: RulePlaces, tool: string): Rule[];
  /** Started in a subfolder, its own tools reach the whole repository. */
  readonly spansRepository?: boolean;
  /** Why a call with this `_meta` may not write, if it may not. */
  forbidsWrites?(meta: Fields): string | undefined;
  /** The environment variables in which it names the project. With a `separator`, one holds several folders. */
  readonly projectVariables?: readonly { readonly name: string; readonly separator?: string }[];

  // The hook

  readonly dialect?: Dialect;
  /** The key in a request's `_meta` under which it gives the server the id that it gave the hook. */
  readonly callIdKey?: string;
  /** Whether it asks before such a use of this absolute path, whatever the user has allowed. */
  isProtected?(file: string, intent: Intent): boolean;
  /** The words of a prompt that its hook has reported. It may throw. */
  promptText?(prompt: Prompt): string | undefined;
  /** Whether the agent was meant to change no file. */
  isReadOnlyAgent?(event: HookEvent): boolean;
}

/**
 * What install and doctor ask. A host with a folder keeps it in its setup.ts, which the build leaves out of the hook.
 * Wherever `project` is undefined, the user's own configuration is meant.
 */
export interface HostSetup {
  // Install

  /** Its commands on PATH, and the paths whose presence shows that it is used. */
  readonly commands: readonly string[];
  traces(project: string | undefined): string[];
  files(
    project: string | undefined,
    runtime: Runtime,
    hook: HookOptions,
    readOnlyTools: readonly string[],
    writingTools: readonly string[],
    rareTools: readonly string[],
  ): FileEntries[];
  /** Where its own command puts a server for one project. Install writes none there; doctor and uninstall look. */
  localServers?(project: string): LocalServer[];
  /** Whether it would take a part of this path for a variable. No host has an escape for that. */
  expands?(path: string): boolean;
  /** What must be done before it reads this file, if anything. */
  cannotRead?(file: string, content: ConfigContent): string | undefined;
  /** What is left for the user to do after install. */
  readonly next: string;

  // Doctor

  /** How the server learns the project's folder if it has no `--root`. */
  readonly rootsBy: 'roots' | 'cwd' | { readonly variable: string };
  /** Whether the server gets the user's whole environment, or only the likes of HOME and PATH. */
  readonly inheritsEnvironment: boolean;
  /** The key under which the server's entry names more variables to pass on. */
  readonly variablesKey?: string;
  /** Set if install may leave the hook out: what the user then lacks. */
  readonly withoutHook?: string;
  hookTrials?(folder: string, largeFile: string, session: string): HookTrial[];
  /** Hashline as its plugin, if that is installed and on. */
  plugin?(project: string | undefined, read: ReadConfig): Plugin | undefined;
  /** What keeps it from using a server and a hook that work. */
  audit?(project: string | undefined, installed: readonly Installed[], read: ReadConfig): Fault[];
}

export type HookHost = HostAtWork & { readonly dialect: Dialect };

/** How much of a reply reaches the model uncut. */
export interface Limits {
  /** Characters of an error. */
  readonly error?: number;
  readonly characters?: number;
  /** In UTF-8. */
  readonly bytes?: number;
  /** The bytes are counted after the text has been escaped as JSON. */
  readonly isEscaped?: boolean;
  readonly lines?: number;
  readonly tokens?: number;
}

export interface ToolKind {
  readonly name: string;
  readonly writes: boolean;
}

/** `withheld`: the user has taken the host's own tool away, so no mode approves ours in its place. */
export type RuleList = 'deny' | 'ask' | 'withheld';

/** Where to look for the rules of one project. The server is not told in which folder the host was started. */
export interface RulePlaces {
  readonly project: string;
  /** The folders that may be the host's working folder. */
  readonly working: readonly string[];
  /** Nearest first: the rule files in `holder` apply as if they lay in `folder`. */
  readonly folders: readonly { readonly holder: string; readonly folder: string }[];
}

/** The absolute paths that a host is given to run. */
export interface Runtime {
  readonly node: string;
  readonly server: string;
  readonly hook: string;
}

/**
 * One thing that hashline needs in a configuration file.
 *
 * - `server`: the member at `path`.
 * - `hook`: the element of the list at `path` that runs our hook.
 * - `item`: an element of the list at `path`, known by its value.
 * - `setting`: the member at `path`, unless the user has set it.
 * - `header`: a member that the file needs as long as it holds anything else.
 * - `text`: the whole file.
 */
export interface Entry {
  readonly kind: 'server' | 'hook' | 'item' | 'setting' | 'header' | 'text';
  readonly path: readonly string[];
  readonly value: Json;
}

export interface FileEntries {
  readonly file: string;
  readonly entries: readonly Entry[];
  /** Several projects have entries in it, and an install for one leaves those of the others. */
  readonly isShared?: boolean;
}

export interface LocalServer extends FileEntries {
  /** The commands that replace it. */
  readonly renewal: string;
}

export interface ConfigContent {
  readonly format: Format;
  readonly text: string;
  readonly value: Json | undefined;
}

/** An event as the host sends it, and what the hook should make of it. */
export interface HookTrial {
  readonly event: string;
  readonly payload: JsonObject;
  readonly effect: 'gives the workflow' | 'redirects';
}

/** The value of a configuration file; undefined if it is missing or broken. */
export type ReadConfig = (file: string) => Json | undefined;

export interface Installed {
  /** Where the server is configured. */
  readonly file: string;
  /** Our handler for each event that has one. */
  readonly hooks: ReadonlyMap<string, Json>;
  /** Set for a plugin, whose tools have names of their own. */
  readonly toolPrefix?: string;
}

export interface Plugin {
  /** Those that hold its server and its hooks. */
  readonly files: readonly string[];
  readonly toolPrefix: string;
  /** What the host fills in, in those files. */
  readonly variables: Readonly<Record<string, string>>;
  /** The command that writes it anew. */
  readonly renewal: string;
}

export interface Fault {
  readonly text: string;
  readonly mend: string;
  /** A step that only the user may take, such as trusting a folder. It fails doctor, but not setup. */
  readonly isLeftToUser?: boolean;
  /** It does no harm on this machine as it is. */
  readonly isLatent?: boolean;
}
