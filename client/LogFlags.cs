using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli;

/// <summary>The flags that say how to read a log.</summary>
internal sealed class LogFlags
{
    private const int MaxColumnsShown = 40;

    private readonly Dictionary<Role, Option<string?>> names = LogOptions.Roles.ToDictionary(
        role => role,
        role => Flags.Text(LogOptions.FlagOf(role), "NAME", $"The column to read as {LogOptions.UsualName(role)}.")
    );

    private readonly Option<double?> value = Flags.Number<double>(
        "--value",
        "The value of every auction, for a log that has none.",
        0,
        Limits.MaxPrice
    );
    private readonly Option<string[]> ignore = Flags.Texts("--ignore", "NAME", "A column to leave out.");
    private readonly Option<string[]> category = Flags.Texts(
        "--category",
        "NAME",
        "A column of numeric ids to read as a category."
    );
    private readonly Option<string[]> number = Flags.Texts(
        "--number",
        "NAME",
        "A column that must be numeric, so that text in it is a bad row."
    );
    private readonly Option<string[]> keep = Flags.Texts(
        "--keep",
        "NAME",
        "A column that is known before the bid, although it behaves like a leak."
    );
    private readonly Option<string?> decimalMark = Flags.Choice(
        "--decimal",
        "The decimal mark, where the log does not show it.",
        ["point", "comma"]
    );
    private readonly Option<string?> encoding = Flags.Text(
        "--encoding",
        "NAME",
        "The text's encoding, such as windows-1250, where the log does not mark it."
    );
    private readonly Option<bool> skipBadRows = Flags.Switch(
        "--skip-bad-rows",
        "Skip and count bad rows instead of stopping at the first."
    );

    public Option<bool> Cpm { get; } =
        Flags.Switch(
            "--cpm",
            "Prices are for a thousand impressions, as in OpenRTB, so a win spends a thousandth of its bid."
        );

    public Option[] All =>
        [.. names.Values, value, ignore, category, number, keep, decimalMark, encoding, skipBadRows, Cpm];

    /// <summary>Says on standard error how each column was read.</summary>
    public static void Describe(AuctionLog log)
    {
        Console.Error.WriteLine($"{log.Name}: {log.Count:N0} auctions ({log.Format})");
        var shown = log
            .Schema.Where(column => column.Name.Length > 0 || column.Tally.Numbers + column.Tally.Texts > 0)
            .ToList();
        var lines =
            shown.Count <= MaxColumnsShown
                ? shown.ConvertAll(LineOf)
                : [.. shown.GroupBy(column => column.Reading).Select(LineOfMany)];
        var width = lines.Max(line => line.Name.Length);
        lines.ForEach(line => Console.Error.WriteLine($"  {line.Name.PadRight(width)}  {line.Reading}"));
        log.Warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
    }

    public double SpendPerPrice(ParseResult given) => given.GetValue(Cpm) ? 0.001 : 1;

    public LogOptions ToOptions(ParseResult given)
    {
        if (given.GetValue(value) is not null && given.GetValue(names[Role.Value]) is not null)
            throw new UsageException("Give --value or --value-column, not both.");
        var named = names.Where(name => given.GetValue(name.Value) is not null);
        return new()
        {
            Names = named.ToDictionary(name => name.Key, name => given.GetValue(name.Value)!),
            Ignored = given.GetValue(ignore) ?? [],
            Categories = given.GetValue(category) ?? [],
            Numbers = given.GetValue(number) ?? [],
            Kept = given.GetValue(keep) ?? [],
            Value = given.GetValue(value),
            DecimalMark = given.GetValue(decimalMark) switch
            {
                "point" => '.',
                "comma" => ',',
                _ => null,
            },
            Encoding = given.GetValue(encoding),
            SkipBadRows = given.GetValue(skipBadRows),
        };
    }

    private static (string Name, string Reading) LineOf(LogColumn column)
    {
        var missing =
            column.Tally.Missing > 0 && column.Role != Role.Ignored ? $" ({column.Tally.Missing:N0} missing)" : "";
        return (column.Name.Length == 0 ? "(no name)" : LogException.Printable(column.Name), column.Reading + missing);
    }

    private static (string Name, string Reading) LineOfMany(IGrouping<string, LogColumn> alike)
    {
        var others = alike.Count() > 1 ? $" and {alike.Count() - 1} more" : "";
        return (LogException.Printable(alike.First().Name) + others, alike.Key);
    }
}
