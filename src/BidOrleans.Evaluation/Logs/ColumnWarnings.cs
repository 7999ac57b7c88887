using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using static BidOrleans.Evaluation.Logs.LogException;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Looks at a sample of rows for features that should not be features.</summary>
internal static partial class ColumnWarnings
{
    private const int EnoughRows = 30;

    public static IEnumerable<string> Find(LogColumn[] columns, List<AuctionRow> sample, ITable table)
    {
        var hasFloor = Array.Exists(columns, column => column.Role == Role.Floor);
        var quotesPrices = Array.Exists(columns, column =>
            column.Role is Role.MinToWin or Role.Bid && table.TypeOf(column.Index) != Declared.Nothing
        );
        var cells = sample
            .SelectMany(row => row.Cells, (row, cell) => (Row: row, Cell: cell))
            .ToLookup(pair => pair.Cell.Column);
        foreach (var column in columns.Where(column => column.Role == Role.Feature))
        {
            var (seen, name, key) = (
                cells[column.Index].ToList(),
                Quote(column.Name),
                ColumnName.Normalize(column.Name)
            );
            var priced = seen.FindAll(pair => pair.Row.MinToWin > pair.Row.Floor && pair.Row.Value > 0);
            if (key is "currency" or "cur" or "bidfloorcur" && seen.DistinctBy(pair => pair.Cell).Count() > 1)
            {
                yield return $"column {name} has more than one value. A campaign's prices must be in one currency: convert them, or split the log.";
            }
            else if (
                OutcomeName().IsMatch(key)
                || (
                    priced.Count >= EnoughRows
                    && (
                        TracksPrice(column, priced)
                        || SplitsWins(priced, row => row.MinToWin / row.Value)
                        || SplitsWins(priced, row => row.MinToWin)
                    )
                )
            )
            {
                yield return $"column {name} looks like a leak of the outcome. If it is not known before the bid, the results will be too good: leave it out with --ignore {name}.";
            }
            else if (seen.Count >= EnoughRows && LooksUnique(column, seen.ConvertAll(pair => pair.Cell)))
            {
                yield return $"column {name} looks like a unique id, which teaches nothing: leave it out with --ignore {name}.";
            }
            else if (column.IsNumeric && !hasFloor && FloorName().IsMatch(key))
            {
                yield return $"column {name} is read as a feature, and every floor as 0. If it is the floor, say --floor-column {name}.";
            }

            var mayBeIds =
                IdName().IsMatch(column.Name)
                || CodeName().IsMatch(key)
                || (table.TypeOf(column.Index) == Declared.Text && !quotesPrices);
            if (
                column is { IsNumeric: true, IsSettled: false }
                && mayBeIds
                && seen.Count > 0
                && seen.TrueForAll(pair => double.IsInteger(pair.Cell.Number))
            )
            {
                yield return $"column {name} is read as a number. If its numbers are ids or codes, say --category {name}.";
            }
            else if (
                !column.IsNumeric
                && column.Tally.Numbers > column.Tally.Texts
                && column.Tally.FirstText is var (line, text)
            )
            {
                yield return $"column {name} is mostly numbers, but is read as a category because {table.Unit} {line} has {Quote(text)}. If that is a mistake, mend it or say --number {name}.";
            }
            else if (!column.IsNumeric && column.Tally is { Texts: 0, NeedPoint: > 0, NeedComma: > 0 })
            {
                yield return $"column {name} mixes decimal points and commas, so it is read as a category. If it is numeric, mend it or say --number {name}.";
            }
        }
    }

    /// <summary>Often equal to the price, or following it far more closely than anything known beforehand does.</summary>
    private static bool TracksPrice(LogColumn column, List<(AuctionRow Row, Cell Cell)> priced)
    {
        var paid = priced.FindAll(pair => column.IsNumeric && pair.Cell.Number != 0);
        return paid.Count >= EnoughRows
            && paid.DistinctBy(pair => pair.Cell.Number).Count() > 5
            && (
                paid.Count(pair => pair.Cell.Number == pair.Row.MinToWin) > paid.Count / 3
                || Correlation.Spearman(paid.Select(pair => pair.Cell.Number), paid.Select(pair => pair.Row.MinToWin))
                    > 0.995
            );
    }

    /// <summary>Two values that all but perfectly part the cheap auctions from the dear ones, as a won flag does.</summary>
    private static bool SplitsWins(List<(AuctionRow Row, Cell Cell)> priced, Func<AuctionRow, double> dearness)
    {
        var sides = priced.GroupBy(pair => pair.Cell).ToList();
        if (sides.Count != 2 || sides.Min(side => side.Count()) < 10)
            return false;
        var ranks = priced.Select(pair => dearness(pair.Row)).Ranks();
        double first = sides[0].Count(),
            second = sides[1].Count();
        var areaUnderCurve =
            (ranks.Where((_, i) => priced[i].Cell == sides[0].Key).Sum() - (first * (first + 1) / 2))
            / (first * second);
        return Math.Abs(areaUnderCurve - 0.5) > 0.48;
    }

    private static bool LooksUnique(LogColumn column, List<Cell> cells) =>
        cells.Distinct().Count() > 0.99 * cells.Count
        && (
            !column.IsNumeric
            || (
                cells.TrueForAll(cell => double.IsInteger(cell.Number))
                && (
                    IdName().IsMatch(column.Name)
                    || cells.Zip(cells.Skip(1)).All(pair => pair.First.Number < pair.Second.Number)
                )
            )
        );

    [GeneratedRegex(
        @"\A(?:(?:is|has|did)?(?:won|win|lost|loss)(?:flag|reason|code)?|outcome|result|paid|cost|spend|charged?|(?:pay|paying|paid|clearing|clear|win|winning|settle|settlement|market|second|auction)(?:price|bid|cpm)|(?:price|amount)paid|(?:is|was)?(?:click|clicked|converted))\z"
    )]
    private static partial Regex OutcomeName();

    [GeneratedRegex(@"(?:\A|[\s_.-])(?i:id)\z|[a-z]I[dD]\z")]
    private static partial Regex IdName();

    /// <summary>Fields that exchanges send as codes. The gateway reads all of OpenRTB's as categories.</summary>
    [GeneratedRegex(
        @"\A(?:site|app|publisher|placement|slot|position|pos|device|devicetype|deal|media|channel|country|region|city|zip|exchange|advertiser|creative)\z"
    )]
    private static partial Regex CodeName();

    [GeneratedRegex(
        @"\A(?:(?:bid|hard|price|imp)floor|floor(?:price|cpm)|reserve(?:price)?|slotprice|min(?:imum)?bid)\z"
    )]
    private static partial Regex FloorName();
}
