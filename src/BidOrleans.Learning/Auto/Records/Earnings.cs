namespace BidOrleans.Learning.Auto.Records;

/// <summary>
/// What one way of bidding has really earned. A win counts as its surplus over its value, so that a few costly auctions
/// cannot decide.
/// </summary>
[ProtoContract]
internal struct Earnings
{
    [ProtoMember(1)]
    public double Auctions;

    [ProtoMember(2)]
    public double Wins;

    [ProtoMember(3)]
    public double Gain;

    public void Add(double weight, bool won, double margin)
    {
        Auctions += weight;
        Wins += won ? weight : 0;
        Gain += won ? weight * margin : 0;
    }

    public void Fade(double kept)
    {
        Auctions *= kept;
        Wins *= kept;
        Gain *= kept;
    }
}
