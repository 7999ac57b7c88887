using System.Security.Cryptography;
using System.Text;
using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli.Campaigns;

/// <summary>The rows of one file that go to one campaign. The campaign knows them by an id that comes from what they say.</summary>
internal sealed class ImportPart(string campaign) : IDisposable
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly IncrementalHash formatOneHash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public string Campaign => campaign;

    public long Rows { get; private set; }

    public long Wins { get; private set; }

    /// <summary>The lost auctions that say something of what it takes to win.</summary>
    public long Losses { get; private set; }

    /// <summary>The sum of the winning bids.</summary>
    public double WinningBids { get; private set; }

    public string Id => Convert.ToHexStringLower(hash.GetCurrentHash());

    /// <summary>The id that format 1 gave the same rows, which hung on how their columns were read.</summary>
    public string FormatOneId => Convert.ToHexStringLower(formatOneHash.GetCurrentHash());

    /// <summary>Whether the campaign has all these rows already.</summary>
    public bool IsThere { get; set; }

    public void Add(AuctionRow row)
    {
        Rows++;
        Wins += row.Past!.Value.Won ? 1 : 0;
        Losses += PriceChecks.IsTellingLoss(row) ? 1 : 0;
        WinningBids += row.Past.Value.Won ? row.Past.Value.Bid : 0;
        AddToId(row.Origin!);

        var cells = string.Join(' ', row.Cells.Select(cell => cell.Category ?? $"{cell.Number:R}"));
        var line = FormattableString.Invariant(
            $"{row.Value:R} {row.Floor:R} {row.Origin!.ReportedPrice:R} {row.Past} {cells}\n"
        );
        formatOneHash.AppendData(Encoding.UTF8.GetBytes(line));
    }

    public void AddToId(RowOrigin origin) => hash.AppendData(BitConverter.GetBytes(origin.Fingerprint));

    public void Dispose()
    {
        hash.Dispose();
        formatOneHash.Dispose();
    }
}
