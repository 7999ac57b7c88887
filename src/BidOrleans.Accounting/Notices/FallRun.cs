namespace BidOrleans.Accounting;

/// <summary>Some bids of one channel, and the evidence in them of a fall, as a log-likelihood ratio.</summary>
/// <param name="Bids">Them all.</param>
/// <param name="Wins">Those that were heard, and those that the reported losses show.</param>
/// <param name="Likely">The wins that were expected, with less asked of a young model.</param>
/// <param name="PeerWins">The wins of the campaign's other channels in the same time.</param>
/// <param name="PeerExpected">How many were expected there.</param>
internal readonly record struct FallRun(BidTally Bids, double Wins, double Likely, double PeerWins, double PeerExpected)
{
    private const double ShareOfAGuess = 0.5;

    public FallRun With(in BidTally more, double imputed, ChannelReading[] peers, Period time)
    {
        var (peerWins, peerExpected) = (PeerWins, PeerExpected);
        foreach (var peer in more.Guesses == 0 ? peers : [])
        {
            var (wins, expected) = peer.WinsIn(time);
            (peerWins, peerExpected) = (peerWins + wins, peerExpected + expected);
        }

        var likely = more.ExpectedWins * (more.Guesses > 0 ? ShareOfAGuess : 1);
        return new(Bids + more, Wins + more.Wins + imputed, Likely + likely, peerWins, peerExpected);
    }

    /// <summary>Each bill follows a known win, so a fall of a quarter shows.</summary>
    public double EvidenceOfLostBills(in UsualShare usual)
    {
        const double Left = 0.75;
        const double SurestBill = 0.9;
        var billed = Math.Clamp(usual.Bound(-2), 0, SurestBill);
        return (Wins * Math.Log(Left)) + (Bids.Silent * Math.Log((1 - (Left * billed)) / (1 - billed)));
    }

    public double EvidenceOfLostWins(in UsualShare usual) => Math.Max(AgainstModel(usual), AgainstPeers(usual));

    /// <summary>
    /// The fewer bids win, the more of their wins a small rise in prices takes, so the deeper a fall must be to show.
    /// </summary>
    private double AgainstModel(in UsualShare usual)
    {
        var left = Math.Clamp(0.15 + (Bids.ExpectedWins / Math.Max(1, Bids.Bids)), 0.17, 0.35);
        return (Wins * Math.Log(left)) + ((1 - left) * Math.Min(1, usual.Value) * Likely);
    }

    /// <summary>
    /// A rise in prices, or a fault of the model, takes wins from the other channels too. So a fall by half shows.
    /// </summary>
    private double AgainstPeers(in UsualShare usual)
    {
        const double Left = 0.5;
        var expected = usual.Steady * Likely;
        var share = expected / (expected + PeerExpected);
        return PeerExpected > 0
            ? (Wins * Math.Log(Left)) - ((Wins + PeerWins) * Math.Log(1 - ((1 - Left) * share)))
            : 0;
    }
}
