using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Turns a table's rows into auctions. Features are in order of name, so the order of the columns changes no bid.</summary>
internal sealed class RowParser(LogColumn[] columns, LogOptions options)
{
    private static readonly HashSet<string> WinWords = new(
        ["1", "1.0", "true", "t", "yes", "y", "won", "win"],
        StringComparer.OrdinalIgnoreCase
    );
    private static readonly HashSet<string> LossWords = new(
        ["0", "0.0", "false", "f", "no", "n", "lost", "loss"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly LogColumn[] features =
    [
        .. columns
            .Where(column => column.Role is Role.Feature or Role.Leak)
            .OrderBy(column => ColumnName.Normalize(column.Name), StringComparer.Ordinal),
    ];
    private readonly LogColumn?[] byRole =
    [
        .. Enum.GetValues<Role>().Select(role => Array.Find(columns, column => column.Role == role)),
    ];
    private readonly List<Cell> cells = [];
    private string? currency;
    private string? fault;

    /// <summary>With outcomes, a row needs no price.</summary>
    public bool HasOutcomes => byRole[(int)Role.Won] is not null;

    /// <summary>Whether the last row was bad for want of a price to beat.</summary>
    public bool LacksPrice { get; private set; }

    /// <summary>The role of the column for which the last row was bad, if it was for one.</summary>
    public Role? FaultyRole { get; private set; }

    /// <summary>Whether a cell says that a bid won, or null if it says neither that nor the opposite.</summary>
    public static bool? ParseOutcome(string cell)
    {
        if (WinWords.Contains(cell))
            return true;
        return LossWords.Contains(cell) ? false : null;
    }

    /// <summary>The auction, or null with what is wrong in <paramref name="problem"/>. Its price is as it was written, and may be negative.</summary>
    public AuctionRow? Parse(in TableRow row, out string? problem)
    {
        LacksPrice = false;
        FaultyRole = null;
        if ((problem = row.Fault) is not null)
            return null;

        fault = null;
        var value = options.Value ?? Price(row, Role.Value, ifMissing: null);
        var floor = Price(row, Role.Floor, ifMissing: 0);
        var price = Price(row, Role.MinToWin, ifMissing: HasOutcomes ? double.NaN : null);
        var auction = new AuctionRow(value, floor, price, Features(row)) { Past = PastBid(row, floor, price) };
        return (problem = fault) is null ? auction : null;
    }

    /// <summary>An empty outcome is a loss, and a loss with an empty bid is an auction that got none.</summary>
    private (double Bid, bool Won)? PastBid(in TableRow row, double floor, double price)
    {
        if (byRole[(int)Role.Bid] is null)
            return null;
        if (byRole[(int)Role.Won] is not { } column)
        {
            var placed = Price(row, Role.Bid, ifMissing: 0);
            return (placed, Won: placed > 0 && placed >= Math.Max(price, floor));
        }

        var won = NumberText.IsMissing(row[column.Index]) ? false : ParseOutcome(row[column.Index]);
        var bid = Price(row, Role.Bid, ifMissing: won == true ? null : 0);
        if (won is null)
            Fail(column, row, "is not 1, 0, true or false");
        else if (won.Value && bid < floor)
            Fail(column, row, "says that a bid under the floor won");
        return (bid, won == true);
    }

    private double Price(in TableRow row, Role role, double? ifMissing)
    {
        if (byRole[(int)role] is not { } column || NumberText.IsMissing(row[column.Index]))
        {
            if (ifMissing is { } usual)
                return usual;
            LacksPrice = role == Role.MinToWin;
            FaultyRole ??= role;
            fault ??= $"has nothing in column {Quote(byRole[(int)role]?.Name)}";
            return 0;
        }

        var text = NumberText.Parse(row[column.Index], isPrice: true);
        var price = text.With(column.DecimalMark);
        LacksPrice |= role == Role.MinToWin && price < 0 && !HasOutcomes;
        if (role == Role.MinToWin && price < 0 && HasOutcomes)
            return price;
        if (double.IsNaN(price))
            Fail(column, row, NotANumber(text, column));
        else if (!Limits.IsPrice(price))
            Fail(column, row, price < 0 ? "is negative" : $"is over {Limits.MaxPrice:0e0}");
        else if (text.Currency is not null && (currency ??= text.Currency) != text.Currency)
            Fail(column, row, $"is not in {Quote(currency)} like the prices before it");
        return price + 0.0;
    }

    private Cell[] Features(in TableRow row)
    {
        cells.Clear();
        foreach (var column in features)
        {
            var cell = row[column.Index];
            if (NumberText.IsMissing(cell))
                continue;
            var text = column.IsNumeric ? NumberText.Parse(cell, isPrice: false) : default;
            var number = text.With(column.DecimalMark);
            if (double.IsNaN(number))
            {
                Fail(column, row, NotANumber(text, column));
            }
            else if (Math.Abs(number) > Limits.MaxNumber)
            {
                Fail(
                    column,
                    row,
                    $"is beyond ±{Limits.MaxNumber:0e0} (if it is an id, say --category {Quote(column.Name)})"
                );
            }

            // A leak is still checked, so that the same rows are bad as before it was found.
            if (column.Role == Role.Feature)
                cells.Add(new(column.Index, column.IsNumeric ? null : cell, number));
        }

        if (cells.Count > Limits.MaxFeatures)
            fault ??= $"has more than {Limits.MaxFeatures} features; --ignore some";
        return [.. cells];
    }

    private static string NotANumber(NumberText text, LogColumn column)
    {
        var mark = column.DecimalMark == ',' ? "comma" : "point";
        return text.IsNumber
            ? $"is not a number with a decimal {mark}, as the column is read (see --decimal)"
            : "is not a number";
    }

    private void Fail(LogColumn column, in TableRow row, string problem)
    {
        FaultyRole ??= column.Role;
        fault ??= $"has {Quote(row[column.Index])} in column {Quote(column.Name)}, which {problem}";
    }
}
