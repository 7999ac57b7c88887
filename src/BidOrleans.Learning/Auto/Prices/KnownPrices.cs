namespace BidOrleans.Learning.Auto.Prices;

/// <summary>
/// Prices that competitors have lately been seen to bid. A bid that is placed on one may honestly tie, so it says
/// nothing of whether prices echo our bids. They are kept in two generations, and a common price stays by coming again.
/// </summary>
[ProtoContract]
internal sealed class KnownPrices
{
    private const int Generation = 1024;

    [ProtoMember(1)]
    private HashSet<int> current = [];

    [ProtoMember(2)]
    private HashSet<int> previous = [];

    public void Add(double price)
    {
        if (!current.Add(KeyOf(price)) || current.Count < Generation)
            return;
        (previous, current) = (current, previous);
        current.Clear();
    }

    /// <summary>Whether a bid is on a known price, or the least step above one.</summary>
    public bool Covers(double bid) => Contains(KeyOf(bid)) || Contains(KeyOf(bid / (1 + Observation.Tick)));

    /// <summary>Prices are compared as floats, so rounding in a double's last digits makes no difference.</summary>
    private static int KeyOf(double price) => BitConverter.SingleToInt32Bits((float)price);

    private bool Contains(int key) => current.Contains(key) || previous.Contains(key);
}
