using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>How one column is read.</summary>
internal sealed record LogColumn(int Index, string Name, Role Role, bool IsNumeric, char DecimalMark, ColumnTally Tally)
{
    /// <summary>The user has said that it is a number.</summary>
    public bool IsSettled { get; init; }

    public string Reading =>
        Role switch
        {
            Role.Feature => IsNumeric ? $"a number{Comma}" : "a category",
            Role.Ignored => "ignored",
            Role.Time => "the time",
            Role.AuctionId => "the auction's id, not used",
            Role.MinToWin => $"the price to beat{Comma}",
            Role.Won => "whether the bid won",
            _ => $"the {LogOptions.UsualName(Role)}{Comma}",
        };

    private string Comma =>
        DecimalMark == ',' && (Tally.NeedComma > 0 || Tally.FirstAmbiguous is not null) ? ", with a decimal comma" : "";
}

/// <summary>Gives each column its meaning, from one pass over the table. Where two readings differ and nothing decides, it stops and asks.</summary>
internal static class LogSchema
{
    public static LogColumn[] Learn(ITable table, LogOptions options)
    {
        // A header can be judged at once, without reading a large file to its end.
        if (table.Columns.Count > 0)
            AssignRoles(table.Columns, options);
        var tallies = new List<ColumnTally>();
        TableRow? firstFault = null;
        foreach (var row in table.Rows())
        {
            firstFault ??= row.Fault is null ? null : row;
            for (var i = 0; i < Math.Min(row.Cells.Length, table.Columns.Count) && row.Fault is null; i++)
            {
                if (i == tallies.Count)
                    tallies.Add(new());
                tallies[i].Add(row.Cells[i], row.Line);
            }
        }

        if (table.Columns.Count == 0)
        {
            throw new LogException(
                firstFault is { } bad ? $"{table.Unit} {bad.Line} {bad.Fault}" : "it has no columns"
            );
        }

        tallies.AddRange(table.Columns.Skip(tallies.Count).Select(_ => new ColumnTally()));
        var roles = AssignRoles(table.Columns, options);
        var (categories, numbers) = (
            FeaturesNamed(options.Categories, "--category"),
            FeaturesNamed(options.Numbers, "--number")
        );
        if (categories.Intersect(numbers).FirstOrDefault(-1) is >= 0 and var both)
            throw new LogException($"column {Quote(table.Columns[both])} is named by both --category and --number");
        bool LooksNumeric(int i) =>
            table.TypeOf(i) != Declared.Category
            && tallies[i] is { Texts: 0 } and ({ NeedPoint: 0 } or { NeedComma: 0 });
        bool IsNumeric(int i) =>
            roles[i] is Role.Value or Role.Floor or Role.MinToWin or Role.Bid
            || (roles[i] == Role.Feature && !categories.Contains(i) && (numbers.Contains(i) || LooksNumeric(i)));
        var marks = tallies
            .Where((_, i) => IsNumeric(i))
            .Select(tally => tally.DecimalMark)
            .OfType<char>()
            .Distinct()
            .ToList();
        return
        [
            .. table.Columns.Select(
                (name, i) =>
                    new LogColumn(
                        i,
                        name,
                        roles[i],
                        IsNumeric(i),
                        IsNumeric(i)
                            ? options.DecimalMark
                                ?? tallies[i].DecimalMark
                                ?? SettleMark(table, name, tallies[i], marks)
                            : '.',
                        tallies[i]
                    )
                    {
                        IsSettled = numbers.Contains(i),
                    }
            ),
        ];

        HashSet<int> FeaturesNamed(IReadOnlyList<string> names, string flag) =>
            [
                .. names
                    .Select(name => Locate(table.Columns, name, flag))
                    .Select(i =>
                        roles[i] == Role.Feature
                            ? i
                            : throw new LogException($"{flag} names {Quote(table.Columns[i])}, which is not a feature")
                    ),
            ];
    }

    /// <summary>For a column that does not show its own decimal mark: the one that the other columns agree on.</summary>
    private static char SettleMark(ITable table, string name, ColumnTally tally, List<char> marks) =>
        tally.FirstAmbiguous is not var (line, cell) ? '.'
        : marks is [var agreed] ? agreed
        : table.FavoursDecimalPoint && marks.Count == 0 && cell.Contains('.', StringComparison.Ordinal) ? '.'
        : throw new LogException(
            $"{table.Unit} {line}: {Quote(cell)} in column {Quote(name)} could hold a decimal mark or a thousands separator; say --decimal point or --decimal comma"
        );

    private static Role[] AssignRoles(IReadOnlyList<string> columns, LogOptions options)
    {
        var roles = columns.Select(name => name.Length == 0 ? Role.Ignored : Role.Feature).ToArray();
        foreach (var name in options.Ignored)
            Matches(columns, name, "--ignore").ForEach(i => roles[i] = Role.Ignored);
        foreach (var (role, name) in options.Names)
        {
            var i = Locate(columns, name, LogOptions.FlagOf(role));
            roles[i] =
                roles[i] == Role.Feature
                    ? role
                    : throw new LogException(
                        $"column {Quote(columns[i])} is named by {LogOptions.FlagOf(role)} and by another flag"
                    );
        }

        foreach (var role in options.Roles)
            AssignUsual(role, columns, roles, options);
        var units = columns.Where(
            (name, i) =>
                roles[i] is Role.Value or Role.Floor or Role.MinToWin or Role.Bid
                && !options.Names.ContainsKey(roles[i])
                && ColumnName.UnitOf(name) is not null
        );
        if (units.DistinctBy(ColumnName.UnitOf).ToList() is [var one, var other, ..])
        {
            throw new LogException(
                $"columns {Quote(one)} and {Quote(other)} seem to be in different units; convert them or, if they are not, name them with --value-column and the like"
            );
        }

        var features = columns.Where((_, i) => roles[i] == Role.Feature);
        return features.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated
            ? throw new LogException($"two columns are named {Quote(repeated)}; rename one, or --ignore them")
            : roles;
    }

    /// <summary>A column with a reserved name is never a feature: if a flag has given its role to another, it is ignored.</summary>
    private static void AssignUsual(Role role, IReadOnlyList<string> columns, Role[] roles, LogOptions options)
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
        if (!isTaken && found.Count == 0 && options.Required.Contains(role))
        {
            throw new LogException(
                $"there is no column '{usual}' among {List(columns)}; name it with {LogOptions.FlagOf(role)}{(role == Role.Value ? ", or give a constant with --value" : "")}"
            );
        }
    }

    private static int Locate(IReadOnlyList<string> columns, string name, string flag) =>
        Matches(columns, name, flag) is [var only]
            ? only
            : throw new LogException($"{flag} {Quote(name)} matches more than one column; rename one");

    private static List<int> Matches(IReadOnlyList<string> columns, string name, string flag) =>
        ColumnName.Find(columns, name) is [_, ..] found
            ? found
            : throw new LogException($"{flag} names {Quote(name)}, which is not among {List(columns)}");

    private static string List(IReadOnlyList<string> columns) =>
        string.Join(", ", columns.Take(12).Select(Quote)) + (columns.Count > 12 ? ", ..." : "");
}
