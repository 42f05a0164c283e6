// What the hosts together say about access: where the project is, and which files are closed.
import { homedir } from 'node:os';
import path from 'node:path';
import { BUILT_IN_RULES, patternRule, type Rule } from '../workspace/access/rules.js';
import { existingFolders, type Policy, Scope } from '../workspace/access/scope.js';
import { checkoutAround } from '../workspace/git/worktrees.js';
import { ancestors, below } from '../workspace/paths.js';
import type { Briefing } from '../workspace/state/call-notes.js';
import type { HostAtWork, RuleList, RulePlaces } from './host.js';
import { HOSTS } from './hosts.js';

type Checkout = ReturnType<typeof checkoutAround>;

function userConfigs(): Rule['matches'][] {
  return HOSTS.flatMap((host) =>
    (host.userConfig?.() ?? []).map(({ path: given, usualName }) => {
      const place = path.resolve(given);
      return (file: string) => {
        const inside = below(place, file);
        return inside !== undefined && host.isConfig(path.posix.join(usualName, inside));
      };
    }),
  );
}

function configRule(): Rule {
  let ofUser: Rule['matches'][] | undefined;
  return {
    intent: 'write',
    source: "being the host's own configuration; use the host's edit tool, or ask the user",
    matches(file, isFolder) {
      ofUser ??= userConfigs();
      return HOSTS.some((host) => host.isConfig(file)) || ofUser.some((matches) => matches(file, isFolder));
    },
  };
}

/** From which host a call comes, for which tool, and with what word from the hook. */
interface HostCall {
  readonly host?: HostAtWork | undefined;
  readonly tool?: string;
  readonly briefing?: Briefing | undefined;
}

/** Closes what the host would ask about, where nobody is asked. Only a host whose hook can tell us so is held to it. */
function unaskedRules({ host, briefing }: HostCall, projects: readonly string[]): Rule[] {
  if (!host?.callIdKey) return [];
  const noHook = "with no hook to ask the user; use the host's own tool";
  const protection: Rule = {
    intent: 'write',
    source: `the host's protection, ${briefing?.isChecked ? 'unless the user is asked; name it in file_path' : noHook}`,
    matches: (file) => Boolean(host.isProtected?.(file, 'write')),
  };
  const asking = briefing?.isChecked ? [] : hostRules([host], 'ask', projects);
  return [
    ...(briefing?.asksForProtected ? [] : [protection]),
    ...asking.map((rule) => ({ ...rule, source: `the ask rule ${rule.source}, ${noHook}` })),
  ];
}

/** The scope of one call, under all rules. They are read for each call, so a new one holds at once. */
export function openScope(roots: readonly string[], policy: Policy, cwd?: string, call: HostCall = {}): Scope {
  const { host, tool = '' } = call;
  const rulesFor = (projects: readonly string[]): Rule[] => [
    ...BUILT_IN_RULES,
    configRule(),
    ...policy.deny.map((pattern) => patternRule('read', `--deny ${pattern}`, projects, [pattern])),
    ...hostRules(HOSTS, 'deny', projects),
    ...projects.flatMap((project) => host?.ownRules?.(placesOf(project, checkoutAround(project)), tool) ?? []),
    ...unaskedRules(call, projects),
  ];
  return new Scope(roots, policy, rulesFor, cwd);
}

/** The roots when neither the command line nor the client names any. */
export function fallbackRoots(connected?: HostAtWork): string[] {
  for (const { name, separator } of HOSTS.flatMap((host) => host.projectVariables ?? [])) {
    const value = process.env[name] ?? '';
    const roots = existingFolders((separator ? value.split(separator) : [value]).filter(Boolean));
    if (roots.length > 0) return roots;
  }
  const [home] = existingFolders([homedir()]);
  const top = connected?.spansRepository ? checkoutAround(process.cwd())?.top : undefined;
  return existingFolders(['.', top ?? '.']).filter((folder) => folder !== home && folder !== path.dirname(folder));
}

/** The rules that the user has put on one list of these hosts. */
export function hostRules(hosts: readonly HostAtWork[], list: RuleList, projects: readonly string[]): Rule[] {
  const checkouts = projects.map((project) => checkoutAround(project));
  const worktrees = checkouts.flatMap((checkout) => (checkout?.isLinked ? checkout.top : []));
  return projects.flatMap((project, index) => {
    const places = placesOf(project, checkouts[index]);
    // A worktree inside this project is a project too, and gets the same rules counted from its own top.
    const nested = worktrees.filter((top) => below(project, top));
    return hosts.flatMap((host) => host.rules?.(list, places) ?? []).map((rule) => exceptIn(nested, rule));
  });
}

/**
 * The host may have been started above the project, so the rule files of the folders above count too, up to the top
 * of the repository. For the project `/repo/app` they are those in `/repo/app` and `/repo`.
 *
 * A linked worktree lacks untracked files, such as local settings, so it borrows those of its main checkout. For
 * `/tree/app`, the files in `/repo/app` apply as if they lay in `/tree/app`, and those in `/repo` as if in `/tree`.
 */
function placesOf(project: string, checkout: Checkout): RulePlaces {
  const itself = (folder: string): RulePlaces['folders'][number] => ({ holder: folder, folder });
  // With no repository to end the way up, all files above count, but only the project is taken for a working folder.
  if (!checkout) return { project, working: [project], folders: ancestors(project).map(itself) };
  const working = ancestors(project).filter((folder) => below(checkout.top, folder) !== undefined);
  if (!checkout.isLinked) return { project, working, folders: working.map(itself) };
  const inMain = (folder: string): string =>
    path.join(path.dirname(checkout.common), path.relative(checkout.top, folder));
  return {
    project,
    working,
    folders: working.flatMap((folder) => [itself(folder), { holder: inMain(folder), folder }]),
  };
}

function exceptIn(folders: readonly string[], rule: Rule): Rule {
  const isExcepted = (file: string): boolean => folders.some((folder) => below(folder, file) !== undefined);
  return { ...rule, matches: (file, isFolder) => rule.matches(file, isFolder) && !isExcepted(file) };
}
