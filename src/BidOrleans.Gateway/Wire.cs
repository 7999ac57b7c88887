namespace BidOrleans.Gateway;

/// <summary>The names and limits that a program which calls the gateway must share with it.</summary>
public static class Wire
{
    /// <summary>The most bytes in a request's body, as sent and again after gzip, but for a restore's.</summary>
    public const int MaxBodyBytes = 4 << 20;

    /// <summary>The most characters in an auction's id.</summary>
    public const int MaxAuctionIdLength = 256;

    /// <summary>The header that sets a bid's deadline, in milliseconds.</summary>
    public const string DeadlineHeader = "BidOrleans-Deadline-Ms";

    /// <summary>The header that asks for the worker that does nothing.</summary>
    public const string EmptyHeader = "BidOrleans-Empty";

    /// <summary>The <c>format</c> in the first line of an export.</summary>
    public const string ExportFormat = Archives.ArchiveLine.FormatName;
}
