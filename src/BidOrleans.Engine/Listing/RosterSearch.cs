using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Listing;

/// <summary>The ids on a page, the cursor of the next, and the totals of all that were found.</summary>
internal sealed record Found(string[] Ids, string? Next, CurrencyTotal[] Totals);

/// <summary>Answers a query in one pass over the rows, and sorts no more than a page of them.</summary>
internal static class RosterSearch
{
    /// <summary>
    /// Money is being lost, or is not being counted. These come before all other warnings but an overspend.
    /// </summary>
    private static readonly string[] Grave =
    [
        WarningCodes.WinsMissing,
        WarningCodes.NoWins,
        WarningCodes.ImplausiblePrice,
        WarningCodes.UnbelievedPrices,
        WarningCodes.ValueJump,
        WarningCodes.MixedUnits,
        WarningCodes.UnshadedBids,
        WarningCodes.DamagedLog,
        WarningCodes.Unreadable,
    ];

    public static Found Run(IReadOnlyDictionary<string, RosterRow> rows, CampaignQuery query)
    {
        var visible = query.Only?.Select(rows.GetValueOrDefault).OfType<RosterRow>() ?? rows.Values;
        var figureOf = FigureFor(query.Sort);
        var direction = query.Reverse ? -1 : 1;
        ListPlace? start = string.IsNullOrEmpty(query.Cursor) ? null : ListPlace.Parse(query.Cursor);
        var lastFirst = Comparer<ListPlace>.Create((one, other) => direction * ListPlace.Compare(other, one));
        var page = new PriorityQueue<ListPlace, ListPlace>(lastFirst);
        var sums = new Dictionary<string, Sum>();
        foreach (var row in visible)
        {
            if (!Matches(row, query))
                continue;
            CollectionsMarshal.GetValueRefOrAddDefault(sums, row.Currency, out _).Add(row);
            var place = new ListPlace(figureOf(row), row.Id);
            if (start is { } first && direction * ListPlace.Compare(place, first) < 0)
                continue;
            if (page.Count <= query.Limit)
                page.Enqueue(place, place);
            else
                page.EnqueueDequeue(place, place);
        }

        var next = page.Count > query.Limit ? page.Dequeue().ToString() : null;
        var places = page.UnorderedItems.Select(item => item.Element).OrderDescending(lastFirst);
        var totals = sums.OrderBy(sum => sum.Key, StringComparer.Ordinal).Select(sum => sum.Value.In(sum.Key));
        return new([.. places.Select(place => place.Id)], next, [.. totals]);
    }

    public static bool HasWarning(IReadOnlyList<string> codes, string wanted) =>
        codes.Count > 0 && (wanted == CampaignQuery.AnyWarning || codes.Contains(wanted));

    private static bool Matches(RosterRow row, CampaignQuery query)
    {
        if (query.Search is { } part && !row.Id.Contains(part, StringComparison.OrdinalIgnoreCase))
            return false;
        return query.Warning is null || HasWarning(row.Codes, query.Warning);
    }

    private static Func<RosterRow, double> FigureFor(string sort) =>
        sort switch
        {
            CampaignQuery.ByTrouble => row => row.Codes.Length == 0 ? 0 : row.Codes.Sum(GravityOf),
            "spend" => row => row.Spend,
            "surplus" => row => row.Surplus,
            "wins" => row => row.Wins,
            "budget" => row => row.BudgetShare,
            _ => _ => 0,
        };

    private static int GravityOf(string code) =>
        code switch
        {
            WarningCodes.BudgetOverspent => 10_000,
            _ when Grave.Contains(code) => 100,
            _ => 1,
        };

    private struct Sum
    {
        private int campaigns;
        private int withWarnings;
        private long wins;
        private double spend;
        private double surplus;

        public void Add(RosterRow row)
        {
            campaigns++;
            withWarnings += row.Codes.Length > 0 ? 1 : 0;
            wins += row.Wins;
            spend += row.Spend;
            surplus += row.Surplus;
        }

        public readonly CurrencyTotal In(string currency) =>
            new(currency, campaigns, withWarnings, wins, spend, surplus);
    }
}
