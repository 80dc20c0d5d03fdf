// Parameters that another one's level fixes. This follows compute/space/links.py.

/** Gives them their level's values, once the row is edited there. Returns the names of those
 * that are `fixed`, and of those that are `open` since no row has their level yet. */
export function follow(links, parameters, stored) {
  const [fixed, open] = [new Set(), new Set()];
  const edited = (name) => parameters.get(name) !== (stored.get(name) ?? null);
  for (const { leader, followers, levels, values } of links) {
    const own = values[levels.indexOf(parameters.get(leader))] ?? [];
    followers.forEach((name, index) => {
      const value = own[index] ?? null;
      (value === null ? open : fixed).add(name);
      const changes =
        value === null ? edited(leader) && !edited(name) : edited(leader) || edited(name);
      if (changes) parameters.set(name, value);
    });
  }
  return { fixed, open };
}
