using BidOrleans.Evaluation.Markets;

namespace BidOrleans.Cli.Load;

/// <summary>The auctions that a load test goes round, each of them worth a bid.</summary>
internal sealed record Traffic(AuctionRow[] Rows, IReadOnlyList<string> Columns)
{
    private static readonly (string Name, int Values)[] Extras =
    [
        ("exchange", 3),
        ("slot", 4000),
        ("format", 3),
        ("region", 35),
        ("hour", 24),
        ("advertiser", 5),
    ];

    /// <summary>A market's four features and six more categories, about as varied as an exchange's.</summary>
    public static Traffic Simulated(Market market, int auctions)
    {
        var draw = new SeededRandom(1);
        var rows = new List<AuctionRow>();
        for (var index = 0; rows.Count < auctions; index++)
        {
            var row = market.At(index);
            var extras = new Cell[Extras.Length];
            for (var k = 0; k < extras.Length; k++)
            {
                extras[k] = new(
                    market.Columns.Count + k,
                    $"{Extras[k].Name[0]}{(int)Math.Pow(Extras[k].Values + 1, draw.Next())}"
                );
            }

            if (row.Value > row.Floor)
                rows.Add(row with { Cells = [.. row.Cells, .. extras] });
        }

        return new([.. rows], [.. market.Columns, .. Extras.Select(extra => extra.Name)]);
    }
}
