using BidOrleans.Evaluation.Logs;
using BidOrleans.Evaluation.Markets;
using BidOrleans.Learning.Proof;

namespace BidOrleans.Evaluation;

/// <summary>
/// Auctions in order, from a log or a market. They can be read any number of times, and are never all in memory.
/// </summary>
internal interface IAuctionSource
{
    string Name { get; }

    /// <summary>The features' names, by <see cref="Cell.Column"/>.</summary>
    IReadOnlyList<string> Columns { get; }

    IEnumerable<AuctionRow> Read();
}

/// <summary>An auction with its price to beat, which is NaN in a file of past bids that does not have it.</summary>
internal sealed record AuctionRow(double Value, double Floor, double MinToWin, Cell[] Cells)
{
    /// <summary>Where the price came from, if that is known.</summary>
    public PriceLaw? Law { get; init; }

    /// <summary>What was bid and whether it won, in a file of past bids.</summary>
    public (double Bid, bool Won)? Past { get; init; }

    /// <summary>In Unix milliseconds, if the log has times and they were asked for.</summary>
    public long? Time { get; init; }

    /// <summary>No bid under the floor wins, whatever the log says.</summary>
    public double PriceToBeat => Math.Max(MinToWin, Floor);

    /// <summary>Its cell in the column that the results, or an import, are split by.</summary>
    public string? Group { get; init; }

    /// <summary>What a win turned out to be worth, or NaN if the log does not say.</summary>
    public double Realised { get; init; } = double.NaN;

    /// <summary>For an import, which of the log's files it is in, from 0.</summary>
    public int File { get; init; }

    /// <summary>For an import, its auction's id, if the log gives one.</summary>
    public string? AuctionId { get; init; }

    /// <summary>Set when a row that is to be imported is surveyed.</summary>
    public RowOrigin? Origin { get; init; }

    /// <summary>Whether a bid wins, or null if the log does not say.</summary>
    public bool? WouldWin(double bid) =>
        double.IsNaN(MinToWin) && Past is not null ? ToPast(1).WouldWin(bid) : bid >= PriceToBeat;

    /// <summary>For a row that has a <see cref="Past"/>.</summary>
    public PastAuction ToPast(double spendPerPrice) =>
        new(Value, Floor, Past!.Value.Bid, Past.Value.Won, PriceToBeat, spendPerPrice);

    public Auction ToAuction(IReadOnlyList<string> columns)
    {
        var features = new Feature[Cells.Length];
        for (var i = 0; i < features.Length; i++)
        {
            features[i] = Cells[i].Category is { } category
                ? Feature.Categorical(columns[Cells[i].Column], category)
                : Feature.Numeric(columns[Cells[i].Column], Cells[i].Number);
        }

        return new(Value, Floor, features);
    }
}

/// <summary>A feature as it stands in a log: a category, or else a number.</summary>
internal readonly record struct Cell(int Column, string? Category, double Number = 0);
