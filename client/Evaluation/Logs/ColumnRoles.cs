using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Gives each column its role, from its name and the user's flags.</summary>
internal sealed class ColumnRoles
{
    private readonly IReadOnlyList<string> columns;
    private readonly LogOptions options;
    private readonly Role[] roles;

    private ColumnRoles(IReadOnlyList<string> columns, LogOptions options)
    {
        this.columns = columns;
        this.options = options;
        roles = [.. columns.Select(name => name.Length == 0 ? Role.Ignored : Role.Feature)];
    }

    public static Role[] Assign(IReadOnlyList<string> columns, LogOptions options)
    {
        var assignment = new ColumnRoles(columns, options);
        assignment.AssignNamed();
        foreach (var role in LogOptions.Roles)
            assignment.AssignUsual(role);
        assignment.CheckRequired();
        assignment.CheckUnits();
        assignment.CheckFeatureNames();
        return assignment.roles;
    }

    /// <summary>For one file of several, which need not have every column that a flag names.</summary>
    public static void CheckIsLog(IReadOnlyList<string> columns, LogOptions options)
    {
        var names = options.Names.Where(name => ColumnName.Find(columns, name.Value).Count > 0).ToDictionary();
        Assign(
            columns,
            options with
            {
                Names = names,
                Ignored = [.. options.Ignored.Where(name => ColumnName.Find(columns, name).Count > 0)],
            }
        );
    }

    public static bool IsPrice(Role role) => role is Role.Value or Role.Floor or Role.MinToWin or Role.Bid;

    /// <summary>The one column that a flag names.</summary>
    public static int Locate(IReadOnlyList<string> columns, string name, string flag) =>
        Matches(columns, name, flag) is [var only]
            ? only
            : throw new LogException($"{flag} {Quote(name)} matches more than one column; rename one");

    private static List<int> Matches(IReadOnlyList<string> columns, string name, string flag) =>
        ColumnName.Find(columns, name) is [_, ..] found
            ? found
            : throw new LogException($"{flag} names {Quote(name)}, which is not among {List(columns)}");

    private static string List(IReadOnlyList<string> columns)
    {
        const int MostShown = 12;
        return string.Join(", ", columns.Take(MostShown).Select(Quote)) + (columns.Count > MostShown ? ", ..." : "");
    }

    private void AssignNamed()
    {
        foreach (var name in options.Ignored)
            Matches(columns, name, "--ignore").ForEach(i => roles[i] = Role.Ignored);
        foreach (var (role, name) in options.Names)
        {
            var i = Locate(columns, name, LogOptions.FlagOf(role));
            if (roles[i] != Role.Feature)
            {
                throw new LogException(
                    $"column {Quote(columns[i])} is named by {LogOptions.FlagOf(role)} and by another flag"
                );
            }

            roles[i] = role;
        }
    }

    /// <summary>A column with a reserved name is never a feature: if a flag has given its role to another, it is ignored.</summary>
    private void AssignUsual(Role role)
    {
        var usual = LogOptions.UsualName(role);
        var found = ColumnName.Find(
            [.. columns.Select((name, i) => roles[i] == Role.Feature ? name.ToUpperInvariant() : "")],
            usual
        );
        var isTaken = options.Names.ContainsKey(role) || (role == Role.Value && options.Value is not null);
        if (!isTaken && found.Count > 1)
        {
            throw new LogException(
                $"columns {Quote(columns[found[0]])} and {Quote(columns[found[1]])} could both be '{usual}'; rename one, or choose with {LogOptions.FlagOf(role)}"
            );
        }

        found.ForEach(i => roles[i] = isTaken ? Role.Ignored : role);
    }

    private void CheckRequired()
    {
        if (options.Value is null)
            Require(Role.Value, ", or give a constant with --value");
        if (options.IsImport)
        {
            Require(Role.Bid);
            Require(Role.Won);
        }

        if (roles.Contains(Role.Bid) && roles.Contains(Role.Won))
            return;
        Require(
            Role.MinToWin,
            " if the log has the least bid that would have won, which is not the price paid; if it does not, name your own bids and their outcomes with --bid-column and --won-column"
        );

        // An outcome says nothing without its bid.
        roles.AsSpan().Replace(Role.Won, Role.Leak);
    }

    private void Require(Role role, string alternative = "")
    {
        if (!roles.Contains(role))
        {
            throw new LogException(
                $"there is no column '{LogOptions.UsualName(role)}' among {List(columns)}; name it with {LogOptions.FlagOf(role)}{alternative}"
            );
        }
    }

    private void CheckUnits()
    {
        var withUnits = columns.Where(
            (name, i) =>
                IsPrice(roles[i]) && !options.Names.ContainsKey(roles[i]) && ColumnName.UnitOf(name) is not null
        );
        if (withUnits.DistinctBy(ColumnName.UnitOf).ToList() is [var one, var other, ..])
        {
            throw new LogException(
                $"columns {Quote(one)} and {Quote(other)} seem to be in different units; convert them or, if they are not, name them with --value-column and the like"
            );
        }
    }

    private void CheckFeatureNames()
    {
        var features = columns.Where((_, i) => roles[i] == Role.Feature);
        if (features.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new LogException($"two columns are named {Quote(repeated)}; rename one, or --ignore them");
    }
}
