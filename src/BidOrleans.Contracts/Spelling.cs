namespace BidOrleans;

/// <summary>Finds the known name that an unknown one comes nearest to, for an error to offer.</summary>
internal static class Spelling
{
    private const int LongestName = 64;

    /// <summary>A sentence that names the nearest, and then all of them. It has no final stop.</summary>
    public static string Offer(string given, IReadOnlyCollection<string> known) =>
        known.Count switch
        {
            0 => "There are none here",
            1 => $"The only one is '{known.First()}'",
            _ => $"The nearest is '{Nearest(given, known)}', of: {string.Join(", ", known)}",
        };

    /// <summary>A name that holds the other, as hardFloor does floor, is nearer than any that does not.</summary>
    public static string Nearest(string given, IEnumerable<string> known) =>
        known.MinBy(name => (!Holds(given, name) && !Holds(name, given), Distance(given, name)))!;

    /// <summary>
    /// Whether they differ, and by no more than one slip of the fingers. Bids ask this, so most names are ruled out at
    /// a glance: one slip changes the length by one at most, and cannot reach both ends of a longer name.
    /// </summary>
    public static bool IsSlipOf(string given, string known) =>
        Math.Abs(given.Length - known.Length) <= 1
        && (Math.Min(given.Length, known.Length) <= 2 || IsSame(given[0], known[0]) || IsSame(given[^1], known[^1]))
        && Distance(given, known) == 1;

    private static bool IsSame(char one, char other) => char.ToUpperInvariant(one) == char.ToUpperInvariant(other);

    private static bool Holds(string whole, string part) =>
        part.Length > 2 && whole.Contains(part, StringComparison.OrdinalIgnoreCase);

    /// <summary>How many letters must be added, removed, changed or swapped with the next, in any capitals.</summary>
    private static int Distance(string given, string known)
    {
        var (a, b) = (given[..Math.Min(given.Length, LongestName)].ToUpperInvariant(), known.ToUpperInvariant());
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            1 + Math.Min(cost[i - 1, j], cost[i, j - 1]),
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], 1 + cost[i - 2, j - 2]);
            }
        }

        return cost[a.Length, b.Length];
    }
}
