using BidOrleans.Learning;
using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Turns a table's rows into auctions. Features are in order of name, so the order of the columns changes no bid.</summary>
internal sealed class RowParser(LogColumn[] columns, LogOptions options)
{
    private static readonly Dictionary<string, bool> Verdicts = new(StringComparer.OrdinalIgnoreCase)
    {
        ["1"] = true,
        ["1.0"] = true,
        ["true"] = true,
        ["t"] = true,
        ["yes"] = true,
        ["y"] = true,
        ["won"] = true,
        ["win"] = true,
        ["0"] = false,
        ["0.0"] = false,
        ["false"] = false,
        ["f"] = false,
        ["no"] = false,
        ["n"] = false,
        ["lost"] = false,
        ["loss"] = false,
    };

    private readonly LogColumn[] features =
    [
        .. columns
            .Where(column => column.Role == Role.Feature)
            .OrderBy(column => ColumnName.Normalize(column.Name), StringComparer.Ordinal),
    ];
    private readonly LogColumn?[] byRole =
    [
        .. Enum.GetValues<Role>().Select(role => Array.Find(columns, column => column.Role == role)),
    ];
    private readonly List<Cell> cells = [];
    private string? currency;
    private string? fault;

    /// <summary>The auction, or null with what is wrong in <paramref name="problem"/>.</summary>
    public AuctionRow? Parse(in TableRow row, out string? problem)
    {
        if ((problem = row.Fault) is not null)
            return null;
        fault = null;
        var (value, floor) = (options.Value ?? Price(row, Role.Value, null), Price(row, Role.Floor, 0));
        var auction = new AuctionRow(
            value,
            floor,
            Price(row, Role.MinToWin, options.PastBids ? double.NaN : null),
            Features(row)
        )
        {
            Past = options.PastBids ? Past(row, floor) : null,
        };
        return (problem = fault) is null ? auction : null;
    }

    private (double Bid, bool Won) Past(in TableRow row, double floor)
    {
        var (bid, column) = (Price(row, Role.Bid, null), byRole[(int)Role.Won]!);
        if (!Verdicts.TryGetValue(row[column.Index], out var won))
            Fail(column, row, "is not 1, 0, true or false");
        else if (won && bid < floor)
            Fail(column, row, "says that a bid under the floor won");
        return (bid, won);
    }

    private double Price(in TableRow row, Role role, double? ifMissing)
    {
        if (byRole[(int)role] is not { } column || NumberText.IsMissing(row[column.Index]))
        {
            if (ifMissing is null)
                fault ??= $"has nothing in column {Quote(byRole[(int)role]?.Name)}";
            return ifMissing ?? 0;
        }

        var text = NumberText.Parse(row[column.Index], isPrice: true);
        var price = text.With(column.DecimalMark);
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
            if (!(Math.Abs(text.With(column.DecimalMark)) <= Limits.MaxNumber))
            {
                Fail(
                    column,
                    row,
                    double.IsNaN(text.With(column.DecimalMark))
                        ? NotANumber(text, column)
                        : $"is beyond ±{Limits.MaxNumber:0e0}"
                );
            }

            cells.Add(new(column.Index, column.IsNumeric ? null : cell, text.With(column.DecimalMark)));
        }

        if (cells.Count > Limits.MaxFeatures)
            fault ??= $"has more than {Limits.MaxFeatures} features; --ignore some";
        return [.. cells];
    }

    private static string NotANumber(NumberText text, LogColumn column) =>
        text.IsNumber
            ? $"is not a number with a decimal {(column.DecimalMark == ',' ? "comma" : "point")}, as the column is read (see --decimal)"
            : "is not a number";

    private void Fail(LogColumn column, in TableRow row, string problem) =>
        fault ??= $"has {Quote(row[column.Index])} in column {Quote(column.Name)}, which {problem}";
}
