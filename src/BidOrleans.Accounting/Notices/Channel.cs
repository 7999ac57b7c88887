namespace BidOrleans.Accounting;

/// <summary>The way by which news of a bid comes.</summary>
internal enum NoticeRoute : byte
{
    /// <summary>A win is reported by the bidder, or by the exchange as it holds the auction.</summary>
    Auction,

    /// <summary>A win is reported only when the ad is shown.</summary>
    Render,

    /// <summary>No notice can reach the gateway, so a win is heard only if the buyer passes it on.</summary>
    Relay,

    /// <summary>The bills that follow wins. Here each win counts as a bid, and each bill as its win.</summary>
    Bills,
}

/// <summary>One route of one exchange. Each has its own delay and its own reach.</summary>
[ProtoContract]
internal readonly record struct Channel(
    [property: ProtoMember(1)] byte Exchange,
    [property: ProtoMember(2)] NoticeRoute Route
)
{
    /// <summary>An exchange's number has six bits, so a channel fits in a byte.</summary>
    public byte Packed => (byte)(Exchange | ((int)Route << 6));

    public bool IsOfBills => Route == NoticeRoute.Bills;

    public static Channel Unpack(byte packed) => new((byte)(packed & 63), (NoticeRoute)(packed >> 6));
}

/// <summary>How long the money of a channel's silent bids is held. Times are in milliseconds.</summary>
/// <param name="Channel">Whose bids these are.</param>
/// <param name="Slowest">The slowest of its recent wins, or null if it has never been heard to win.</param>
/// <param name="Deadline">The wait that its wins call for.</param>
/// <param name="InvoicedTo">An invoice has been booked for the bids up to this time.</param>
[ProtoContract]
internal readonly record struct ChannelWait(
    [property: ProtoMember(1)] Channel Channel,
    [property: ProtoMember(2)] long? Slowest,
    [property: ProtoMember(3)] long Deadline,
    [property: ProtoMember(4)] long InvoicedTo
)
{
    public static ChannelWait Of(Channel channel, ChannelWait[] known)
    {
        foreach (var wait in known)
        {
            if (wait.Channel == channel)
                return wait;
        }

        return new() { Channel = channel };
    }

    /// <summary>
    /// When a bid's money is free. A wait that a setting or the exchange has stated stands until a win is slower. Until
    /// a win has been heard at all, silence proves nothing, and only an invoice frees the money.
    /// </summary>
    public long EndFor(long bidTime, long statedEnd) =>
        Slowest switch
        {
            null => bidTime <= InvoicedTo ? statedEnd : long.MaxValue,
            { } slowest when bidTime + slowest < statedEnd => statedEnd,
            _ => Math.Max(statedEnd, bidTime + Deadline),
        };
}
