using System.Buffers;
using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>
/// Turns a table's rows into auctions. Features are in order of name, so the order of the columns changes no bid.
/// </summary>
internal sealed class RowParser(LogColumn[] columns, LogOptions options)
{
    private const char ZeroWidthSpace = '\u200B';

    private static readonly SearchValues<char> OtherSpaces = SearchValues.Create(
        "\u00A0\u2002\u2003\u2007\u2009\u200A\u200B\u202F\u3000"
    );

    private readonly LogColumn[] features =
    [
        .. columns
            .Where(column => column.Role is Role.Feature or Role.Leak)
            .OrderBy(column => ColumnName.Normalize(column.Name), StringComparer.Ordinal),
    ];
    private readonly LogColumn[] inputs =
    [
        .. LogSchema.InputsOf([.. columns.Select(column => column.Name)], options).Select(i => columns[i]),
    ];
    private readonly CellReader reader = new(columns);
    private readonly List<Cell> cells = [];

    /// <summary>With outcomes, a row needs no price.</summary>
    public bool HasOutcomes => options.Wins is not null || reader.ColumnOf(Role.Won) is not null;

    /// <summary>What is wrong with the last row, if it was bad.</summary>
    public RowFault? Fault => reader.Fault;

    /// <inheritdoc cref="CellReader.Currency"/>
    public string? Currency => reader.Currency;

    /// <summary>Whether categories keep the kinds of space that they were written with.</summary>
    public bool KeepsSpaces { get; init; }

    /// <summary>Spaces that look alike are one space, so that they do not split a category.</summary>
    public static string CategoryOf(string cell) =>
        cell.AsSpan().ContainsAny(OtherSpaces)
            ? string.Concat(cell.Where(c => c != ZeroWidthSpace).Select(c => OtherSpaces.Contains(c) ? ' ' : c)).Trim()
            : cell;

    /// <summary>A cell as an id. A column of whole numbers that has gaps is often saved as 70011.0.</summary>
    public static ReadOnlySpan<char> IdOf(string cell)
    {
        var text = NumberText.IsMissing(cell) ? "" : cell.AsSpan();
        return text is [.. var whole, '.', '0'] && !whole.ContainsAnyExceptInRange('0', '9') ? whole : text;
    }

    /// <summary>
    /// The auction, or null if it has a <see cref="Fault"/>. Its price may be negative, as it was written.
    /// </summary>
    public AuctionRow? Parse(in TableRow row)
    {
        reader.Start(row);
        if (Fault is not null)
            return null;

        var value = options.Value ?? Evaluate() ?? reader.Price(Role.Value, ifMissing: null);
        var floor = reader.Price(Role.Floor, ifMissing: 0);
        var ownPrice = reader.Price(Role.MinToWin, HasOutcomes ? double.NaN : null, mayBeNegative: HasOutcomes);
        var price = row.Notice?.MinToWin ?? ownPrice;
        var auction = new AuctionRow(value, floor, price, Features(row))
        {
            Past = PastBid(row, floor, price),
            Realised = row.Notice?.Realised ?? reader.Price(Role.Realised, double.NaN, mayBeNegative: true),
        };
        return Fault is null ? auction : null;
    }

    private double? Evaluate()
    {
        if (options.Formula is not { } formula)
            return null;
        var value = formula.Evaluate(Array.ConvertAll(inputs, reader.Input));
        if (!Limits.IsPrice(value))
            reader.Fail($"gets a value of {value} from --value {Quote(formula.Text)}, which is no price", Role.Value);
        return value + 0.0;
    }

    /// <summary>A loss with an empty bid is an auction that got none.</summary>
    private (double Bid, bool Won)? PastBid(in TableRow row, double floor, double price)
    {
        if (reader.ColumnOf(Role.Bid) is not { } bids)
            return null;
        if (!HasOutcomes)
        {
            var placed = reader.Price(Role.Bid, ifMissing: 0);
            return (placed, Won: placed > 0 && placed >= Math.Max(price, floor));
        }

        var won = reader.Outcome() == true || row.Notice is { Won: true };
        var bid = reader.Price(Role.Bid, ifMissing: won ? null : 0);
        if (won && bid < floor)
            reader.Fail(reader.ColumnOf(Role.Won) ?? bids, "says that a bid under the floor won");
        return (bid, won);
    }

    private Cell[] Features(in TableRow row)
    {
        cells.Clear();
        foreach (var column in features)
        {
            var cell = row[column.Index];
            if (NumberText.IsMissing(cell))
                continue;
            var number = column.IsNumeric ? reader.Number(column) : 0;
            if (Math.Abs(number) > Limits.MaxNumber)
            {
                var remedy = $"if it is an id, say --category {Quote(column.Name)}";
                reader.Fail(column, $"is beyond ±{Limits.MaxNumber:0e0} ({remedy})");
            }

            // A leak is still checked, so that the same rows are bad as before it was found.
            if (column.Role == Role.Leak)
                continue;
            var category = KeepsSpaces ? cell : CategoryOf(cell);
            cells.Add(new(column.Index, column.IsNumeric ? null : category, number));
        }

        if (cells.Count > Limits.MaxFeatures)
            reader.Fail($"has more than {Limits.MaxFeatures} features; --ignore some");
        return [.. cells];
    }
}
